using System.Runtime.CompilerServices;
using IndivCtstm.Evaluation;
using IndivCtstm.Expressions;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Exact;

/// <summary>The times in a state at which its hazards are well above their floors, which a stay need not be walked through.</summary>
/// <remarks>It looks at the hazards as closely as a walk would. They must depend on the time in the state alone.</remarks>
internal sealed unsafe class FloorClearance
{
    // From this far above a floor, the rule for a stretch in which the two may cross adds nothing.
    private const double Margin = 2;

    // The ends of a walk's steps and the least hazard in each; and the ends of the floors' bands, and their highest up to each.
    private readonly double[] durations, hazards, times, floors;

    // For each step, the end of the run of clear steps that it begins; 0 if it is not clear.
    private readonly double[] clearUntil;
    private double highest = double.NaN;

    public FloorClearance(Workspace work, HazardIntervals batch, StateRules rules)
    {
        Exit[] floored = Array.FindAll(rules.Hazards, exit => exit.Floor is not null);
        List<double> ends = [];
        for (double at = 0; at < work.Model.Horizon; ends.Add(at))
        {
            int mark = Exposure.FirstAbove(rules.Durations, at);
            at = Math.Min(at + Exposure.StepAt(at, work), mark < rules.Durations.Length ? rules.Durations[mark] : work.Model.Horizon);
        }

        (Resolution, durations, clearUntil) = (work.Resolution, [.. ends], new double[ends.Count]);
        times = [.. rules.ModelTimes, work.Model.Horizon];
        hazards = Rates(batch, Array.ConvertAll(floored, exit => exit.Hazard!), durations, isLeast: true);
        floors = Rates(batch, Array.ConvertAll(floored, exit => exit.Floor!), times, isLeast: false);
        for (int k = 1; k < floors.Length; k++)
        {
            floors[k] = Math.Max(floors[k], floors[k - 1]);
        }
    }

    public Resolution Resolution { get; }

    /// <summary>Whether a state's floors are of the kind for this.</summary>
    public static bool Suits(StateRules rules) => rules.HasFloor && Array.TrueForAll(rules.Hazards, exit => exit.Floor is null
        || (IsSameForAll(exit.Floor) && IsSameForAll(exit.Hazard!) && exit.Hazard!.Origin.DependsOn(Dependence.Reset)));

    /// <summary>Starts on stays that end by a model time.</summary>
    [MethodImpl(Simd.Hot)]
    public void Reach(double time)
    {
        double floor = floors[Math.Min(Exposure.FirstAbove(times, time), floors.Length - 1)];
        for (int k = clearUntil.Length - 1; k >= 0 && floor != highest; k--)
        {
            clearUntil[k] = hazards[k] >= Margin * floor ? Math.Max(durations[k], k + 1 < clearUntil.Length ? clearUntil[k + 1] : 0) : 0;
        }

        highest = floor;
    }

    /// <summary>How long a stay is clear of the floors from some time in it; 0 if it is not then.</summary>
    [MethodImpl(Simd.Inline)]
    public double ClearUntil(double duration) =>
        clearUntil[duration < durations[0] ? 0 : Math.Min(Exposure.FirstAbove(durations, duration), clearUntil.Length - 1)];

    private static bool IsSameForAll(Hazard hazard) => hazard.Ratio is null
        && Array.TrueForAll(hazard.Stages, stage => !Array.Exists(stage.Arguments, argument => argument.DependsOn(Dependence.Lane)));

    // The least, or the highest, of some hazards over either half of each step of a stay that begins at time 0.
    private static double[] Rates(HazardIntervals batch, Hazard[] all, double[] ends, bool isLeast)
    {
        var rates = new double[ends.Length];
        for (int first = 0; first < ends.Length; first += batch.Count, batch.Count = 0)
        {
            for (int k = first; k < ends.Length && !batch.IsFull; k++)
            {
                batch.Add(0, k == 0 ? 0 : ends[k - 1], ends[k]);
            }

            batch.Begin();
            for (int way = 0; way < all.Length; way++)
            {
                batch.Include(0, all[way], null, withinSteps: false);
                for (int i = 0; i < batch.Count; i++)
                {
                    double half = (batch.Until[i] - batch.From[i]) / 2;
                    double early = batch.EarlyOf(0)[i] / half, late = batch.LateOf(0)[i] / half;
                    double others = way == 0 ? early : rates[first + i];
                    rates[first + i] = isLeast ? Math.Min(others, Math.Min(early, late)) : Math.Max(others, Math.Max(early, late));
                }
            }
        }

        return rates;
    }
}
