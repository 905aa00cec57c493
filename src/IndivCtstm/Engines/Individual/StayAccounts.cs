using System.Runtime.CompilerServices;
using IndivCtstm.Engines.Shared;
using IndivCtstm.Evaluation;
using IndivCtstm.Expressions;
using IndivCtstm.Planning;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Individual;

/// <summary>Pays the utility, costs and further outcomes of a bucket's stays.</summary>
internal sealed unsafe class StayAccounts
{
    private readonly CompiledModel model;
    private readonly Evaluator lanes;
    private readonly Ledger ledger;
    private readonly StayValues values;
    private readonly YearAccounts? byYear;
    private readonly Buffer<double> scratch;
    private readonly Buffer<double> chosen;
    private readonly Buffer<double> key;
    private readonly Operand one;

    // Outcomes with the same rate share their discounted years. The first rate is 0.
    private readonly double[] forces;
    private readonly int[] forceOf;
    private readonly double*[] years;
    private readonly bool[] known;

    public StayAccounts(CompiledModel model, Layout layout, Block block, Evaluator lanes, Ledger ledger, Arena arena, int size)
    {
        (this.model, this.lanes, this.ledger, values, one) = (model, lanes, ledger, new StayValues(lanes, arena), arena.Scalar(1));
        byYear = layout.Years > 0 ? new(layout, block, lanes, ledger, values, arena) : null;
        scratch = arena.Take<double>(size);
        chosen = arena.Take<double>(size);
        key = arena.Take<double>(0);
        (forces, forceOf) = model.DistinctForces();
        known = new bool[forces.Length];
        years = new double*[forces.Length];
        for (int k = 0; k < forces.Length; k++)
        {
            years[k] = arena.Take<double>(size);
        }
    }

    public void PayAtStart(int state, in Bucket who, Operand zero)
    {
        foreach (OneOff value in model.AtStart)
        {
            PayOnce(value, state, who, one, zero);
        }
    }

    /// <summary>Pays some values to each of the open patients, at their times.</summary>
    [MethodImpl(Simd.Hot)]
    public void PayOnce(OneOff[] values, int state, in Bucket who)
    {
        foreach (OneOff value in values)
        {
            PayOnce(value, state, who, one, who.Times);
        }
    }

    /// <summary>
    /// Pays the values per year and the payments from one time up to another, in stays that began at <paramref name="entry"/>.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void PayOverTime(HealthState state, in Bucket stays, Operand entry, Operand from, double* until)
    {
        Array.Clear(known);
        byYear?.Pay(state, stays, entry, from, until);
        foreach (Accrual accrual in state.Accruals)
        {
            PayPerYear(accrual, state.Index, stays, from, until);
        }

        foreach (Payment payment in state.Payments)
        {
            if (payment.Followed is null && lanes[payment.Value] is { IsScalar: true } value && value[0] == 0)
            {
                continue;
            }

            ledger.Pay(payment.Outcome, false, state.Index, stays, one, values.Paid(payment, entry, from, until, 0, scratch));
            if (model.Outcomes[payment.Outcome].Force is var force and not 0)
            {
                ledger.Pay(payment.Outcome, true, state.Index, stays, one, values.Paid(payment, entry, from, until, force, scratch));
            }
        }
    }

    /// <summary>Pays for the last years of the open patients, who enter a state at their times, if that state is death.</summary>
    [MethodImpl(Simd.Hot)]
    public void PayBeforeDeath(HealthState state, in Bucket who, Operand time)
    {
        foreach (BeforeDeath value in state.BeforeDeath)
        {
            Operand perYear = lanes[value.Value];
            double* from = Elementwise.Apply(Op.Subtract, time, lanes[value.Within], chosen, who.Count);
            Elementwise.Apply(Op.Max, from, Operand.Scalar(key, 0), from, who.Count);
            byYear?.Spread(value.Outcome, who, perYear, from, time);
            ledger.Pay(value.Outcome, false, state.Index, who, perYear, StayValues.Years(from, time, 0, scratch, who.Count));
            if (model.Outcomes[value.Outcome].Force is var force and not 0)
            {
                ledger.Pay(value.Outcome, true, state.Index, who, perYear, StayValues.Years(from, time, force, scratch, who.Count));
            }
        }
    }

    /// <summary>Pays everything for whole stays.</summary>
    [MethodImpl(Simd.Hot)]
    public void Pay(HealthState state, Way[] ways, in Bucket stays, Operand entry, Race race)
    {
        PayOverTime(state, stays, entry, entry, race.Times);
        PayBeforeDeath(state, stays, entry);
        foreach (OneOff value in state.OnEntry)
        {
            PayOnce(value, state.Index, stays, one, entry);
        }

        for (int k = 0; k < ways.Length; k++)
        {
            foreach (OneOff value in ways[k].Exit.OnTransition)
            {
                PayOnce(
                    value,
                    ways[k].Exit.To,
                    stays,
                    Elementwise.Apply(Op.Equal, race.Winners, Operand.Scalar(key, k), chosen, stays.Count),
                    race.Times);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void PayPerYear(Accrual accrual, int state, in Bucket stays, Operand entry, double* exit)
    {
        int force = forceOf[accrual.Outcome];
        if (!accrual.IsFlat)
        {
            values.Accrue(accrual, entry, exit, forces[force], scratch, force == 0 ? null : chosen);
        }

        Operand value = accrual.IsFlat ? lanes[accrual.Value.Values[0]] : one;
        ledger.Pay(accrual.Outcome, discounted: false, state, stays, value, accrual.IsFlat ? Years(0, entry, exit) : scratch);
        if (force != 0)
        {
            ledger.Pay(accrual.Outcome, discounted: true, state, stays, value, accrual.IsFlat ? Years(force, entry, exit) : chosen);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void PayOnce(OneOff value, int state, in Bucket who, Operand share, Operand time)
    {
        ledger.Pay(value.Outcome, false, state, who, lanes[value.Value], share);
        byYear?.Once(value.Outcome, who, lanes[value.Value], share, time);
        if (model.Outcomes[value.Outcome].Force is var force and not 0)
        {
            Operand weight = time.IsScalar && time[0] == 0
                ? share
                : Elementwise.Apply(Op.Multiply, StayValues.Weight(time, force, scratch, who.Count), share, scratch, who.Count);
            ledger.Pay(value.Outcome, true, state, who, lanes[value.Value], weight);
        }
    }

    [MethodImpl(Simd.Inline)]
    private double* Years(int force, Operand entry, double* exit)
    {
        if (!known[force])
        {
            StayValues.Years(entry, exit, forces[force], years[force], lanes.LaneCount);
            known[force] = true;
        }

        return years[force];
    }
}
