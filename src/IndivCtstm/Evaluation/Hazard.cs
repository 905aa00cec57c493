using System.Runtime.CompilerServices;
using IndivCtstm.Expressions;
using IndivCtstm.Families;
using IndivCtstm.Vectors;

namespace IndivCtstm.Evaluation;

/// <summary>A family with its arguments.</summary>
internal sealed record Stage(Family Family, Node[] Arguments);

/// <summary>
/// A transition's cumulative hazard as a function of model time: its clock's reading, put through a chain of stages (the
/// unit of time, the family, the cure fraction, the hazard ratio). The inverse runs the chain backwards.
/// </summary>
/// <param name="Origin">The model time at which the clock shows 0.</param>
/// <param name="Stages">The chain.</param>
/// <param name="AtEntry">The cumulative hazard at the time of entering the state or, in a model with events, of the last moment.</param>
/// <param name="Bends">The model times at which the hazard jumps, where they are known.</param>
/// <param name="IsConstant">Whether the hazard stays as it was on entry.</param>
/// <param name="Ratio">
/// What multiplies it and reads the present time; null if nothing does. <see cref="Cumulative"/>, <see cref="Inverse"/> and
/// <paramref name="AtEntry"/> leave it out, so a hazard that has one must be integrated.
/// </param>
internal sealed unsafe record Hazard(Node Origin, Stage[] Stages, Node AtEntry, Node[] Bends, bool IsConstant, Followed? Ratio = null)
{
    /// <summary>What the hazard, as a function of model time, can change with.</summary>
    public Dependence Depends { get; } = Stages.SelectMany(stage => stage.Arguments)
        .Aggregate(IsConstant ? Dependence.None : Origin.Depends, (all, argument) => all | argument.Depends) | (Ratio?.Value.Depends ?? 0);

    /// <summary>The cumulative hazard at a model time, for each of the evaluator's lanes. Only differences of it mean anything.</summary>
    [MethodImpl(Simd.Hot)]
    public double* Cumulative(HazardLanes lanes, Operand time, double* to)
    {
        Operand value = Origin.Is(0) ? time : Elementwise.Apply(Op.Subtract, time, lanes[Origin], to, lanes.Count);
        foreach (Stage stage in Stages)
        {
            value = lanes.Apply(stage.Family, stage.Arguments, value, isInverse: false, to);
        }

        return to;
    }

    /// <summary>The clock's reading when the cumulative hazard reaches a value. Add <see cref="Origin"/> for the model time.</summary>
    [MethodImpl(Simd.Hot)]
    public double* Inverse(HazardLanes lanes, Operand hazard, double* to)
    {
        for (int k = Stages.Length - 1; k >= 0; k--)
        {
            hazard = lanes.Apply(Stages[k].Family, Stages[k].Arguments, hazard, isInverse: true, to);
        }

        return to;
    }

    /// <summary>The hazard just after a model time, by a forward difference of the second order: within 1e-7 relative, or 1e-9 H.</summary>
    /// <param name="lanes">The lanes.</param>
    /// <param name="time">The model time, which neither array may hold.</param>
    /// <param name="to">Takes the result.</param>
    /// <param name="scratch">An array to work in.</param>
    [MethodImpl(Simd.Hot)]
    public double* Rate(HazardLanes lanes, Operand time, double* to, double* scratch)
    {
        int count = Simd.Padded(lanes.Count);
        for (int k = 0; k < 3; k++)
        {
            Operand origin = lanes[Origin];
            for (int i = 0; i < count; i++)
            {
                scratch[i] = time[i] + (k * Step(time[i], origin[i]));
            }

            Cumulative(lanes, scratch, scratch);
            origin = lanes[Origin];
            for (int i = 0; i < count; i++)
            {
                to[i] = k == 0 ? -1.5 * scratch[i]
                    : k == 1 ? to[i] + (2 * scratch[i])
                    : Math.Max((to[i] - (0.5 * scratch[i])) / Step(time[i], origin[i]), 0);
            }
        }

        if (Ratio is not null)
        {
            lanes.MultiplyAt(Ratio.Value, time, to, scratch);
        }

        return to;
    }

    // Rounded so that adding it to the time is exact.
    [MethodImpl(Simd.Inline)]
    private static double Step(double time, double origin) => time + double.MaxNative((time - origin) * 1e-6, 1e-12 * (1 + time)) - time;
}
