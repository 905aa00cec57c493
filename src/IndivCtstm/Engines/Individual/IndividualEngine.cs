using System.Runtime.CompilerServices;
using IndivCtstm.Evaluation;
using IndivCtstm.Expressions;
using IndivCtstm.Planning;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Individual;

/// <summary>
/// Simulates patients a block at a time. They wait in a bucket for each state; a pass takes one bucket through its stay, pays
/// for it, and sorts the patients into their next buckets. Where things happen within a stay, a pass goes as far as the next moment.
/// </summary>
internal sealed unsafe class IndividualEngine : IEngine
{
    // Making a family's table for a sample takes about as long as this many patients do without it.
    private const int ManyPatients = 500;

    private readonly Arena arena = new();
    private readonly RunPlan plan;
    private readonly CompiledModel model;
    private readonly KernelPlan kernel;
    private readonly UnitExport? collector;
    private readonly CancellationToken stop;
    private readonly Evaluator lanes;
    private readonly Block block;
    private readonly Thresholds thresholds;
    private readonly History history;
    private readonly Race race;
    private readonly Ledger ledger;
    private readonly StayAccounts accounts;
    private readonly MomentWalk? walk;
    private readonly Bucket[] buckets;
    private readonly HealthState[] starts;
    private readonly double*[] covariates;
    private readonly Buffer<double> scratch;
    private readonly Buffer<double> startOf;
    private readonly Buffer<long> laneRows;
    private readonly Operand zero;
    private readonly Operand one;
    private Bucket spare;
    private Bucket ended;
    private UnitExport? export;
    private int blockInUnit;

    public IndividualEngine(RunPlan plan, KernelPlan kernel, UnitExport? collector, CancellationToken stop)
    {
        (this.plan, model, this.kernel, this.collector, this.stop) = (plan, plan.Compiled, kernel, collector, stop);
        int size = kernel.BlockSize;
        lanes = new Evaluator(model, arena, size, plan.Settings.Seed) { HasManyLanes = plan.Settings.Patients >= ManyPatients };
        block = new Block(plan, kernel, arena);
        thresholds = new Thresholds(plan, kernel, block, arena);
        history = new History(model, arena, size);
        race = new Race(plan, kernel, lanes, thresholds, null, arena);
        ledger = new Ledger(plan, block, arena, size);
        accounts = new StayAccounts(model, plan.Layout, block, lanes, ledger, arena, size);
        (buckets, spare, ended) = (new Bucket[model.States.Length], Bucket.New(arena, size), Bucket.New(arena, size));
        (starts, zero, one) = ([.. model.States.Where(state => !state.StartShare.Is(0))], arena.Scalar(0), arena.Scalar(1));
        walk = kernel.GoesByMoments ? new(plan, kernel, new(lanes, block, thresholds, history, ledger, accounts), buckets, arena) : null;
        scratch = arena.Take<double>(size + Simd.Width);
        startOf = arena.Take<double>(size);
        laneRows = arena.Take<long>(size);
        covariates = new double*[model.Covariates.Length];
        for (int k = 0; k < covariates.Length; k++)
        {
            covariates[k] = arena.Take<double>(size + Simd.Width);
        }
    }

    [MethodImpl(Simd.Hot)]
    public double Run(Unit unit, Span<double> sums)
    {
        lanes.SetSample(unit.Sample);
        lanes.SetStrategy(unit.Strategy);
        export = unit.Replicate < plan.Replicates ? collector : null;
        fixed (double* tally = sums)
        {
            ledger.Sums = tally;
            for (blockInUnit = 0; blockInUnit < unit.Count; blockInUnit += kernel.BlockSize)
            {
                block.Take(unit.Replicate, unit.First + blockInUnit, Math.Min(kernel.BlockSize, unit.Count - blockInUnit), lanes);
                thresholds.Start(unit);
                RunBlock(unit);
            }

            ledger.Finish();
        }

        return 0;
    }

    public void Dispose() => arena.Dispose();

    [MethodImpl(Simd.Hot)]
    private void RunBlock(Unit unit)
    {
        for (int k = 0; k < covariates.Length; k++)
        {
            lanes.Supply(model.Covariates[k].Uniform, thresholds.ForCovariate(k, covariates[k]));
        }

        lanes.CheckAll();
        history.Start(block.Count);
        ledger.Patients = export?.Patients is { } patients ? NewPatients(patients) : null;
        if (walk is not null)
        {
            RunByMoments(walk, unit);
            return;
        }

        var everyone = new Bucket { Patients = block.Everyone, Count = block.Count, IsEveryone = true };
        if (starts.Length == 1)
        {
            Pass(starts[0], everyone, atStart: true);
        }
        else
        {
            lanes.SetLanes(block.Count, block.Rows);
            ChooseStarts();
            foreach (HealthState state in starts)
            {
                spare.Count = 0;
                Pass(state, spare.AddFrom(everyone, startOf, state.Index, zero), atStart: true);
            }
        }

        for (int next = Next(); next >= 0; next = Next())
        {
            spare.Count = 0;
            (buckets[next], spare) = (spare, buckets[next]);
            Pass(model.States[next], spare, atStart: false);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void RunByMoments(MomentWalk moments, Unit unit)
    {
        moments.Begin(unit, blockInUnit, export);
        if (starts.Length > 1)
        {
            ChooseStarts();
        }

        foreach (HealthState state in starts)
        {
            moments.Start(state.Index, starts.Length > 1 ? startOf.Data : null);
        }

        for (int next = Next(); next >= 0; next = Next())
        {
            stop.ThrowIfCancellationRequested();
            spare.Count = 0;
            (buckets[next], spare) = (spare, buckets[next]);
            moments.Pass(model.States[next], spare);
        }

        moments.Finish();
    }

    // Earlier states first, so that buckets fill before they are taken; within a loop, the fullest.
    [MethodImpl(Simd.Inline)]
    private int Next()
    {
        int best = -1;
        long least = long.MaxValue;
        for (int state = 0; state < buckets.Length; state++)
        {
            long key = ((long)kernel.Depth[state] << 32) - buckets[state].Count;
            (best, least) = buckets[state].Count > 0 && key < least ? (state, key) : (best, least);
        }

        return best;
    }

    [MethodImpl(Simd.Apart)]
    private void Pass(HealthState state, Bucket stays, bool atStart)
    {
        if (stays.Count == 0)
        {
            return;
        }

        stop.ThrowIfCancellationRequested();
        Simd.Pad(stays.Patients, stays.Count);
        Operand entry = zero;
        if (!atStart)
        {
            Simd.Pad(stays.Times, stays.Count);
            entry = stays.Times;
        }

        lanes.SetLanes(stays.Count, block.RowsOf(stays, lanes, laneRows));
        ledger.Open(stays);
        history.Enter(state.Index, stays, entry, lanes);
        if (atStart)
        {
            ledger.Count(plan.Layout.Occupancy(0, state.Index), stays);
            accounts.PayAtStart(state.Index, stays, zero);
        }

        if (atStart || kernel.CanReturn[state.Index])
        {
            ledger.Add(
                plan.Layout.Reached(state.Index),
                stays,
                kernel.CanReturn[state.Index] ? history.FirstEntries(state.Index, stays) : one,
                one);
        }

        Way[] ways = kernel.Ways[state.Index];
        race.Run(ways, stays, entry);
        accounts.Pay(state, ways, stays, entry, race);
        if (model.Watched.Length > 0)
        {
            CountLateEntries(ways, stays, entry);
        }

        if (export is { WantsStays: true } && !state.IsDead)
        {
            Record(state.Index, ways, stays, entry);
        }

        for (int k = 0; k < ways.Length; k++)
        {
            Move(ways[k], k, stays);
        }
    }

    private void CountLateEntries(Way[] ways, in Bucket stays, Operand entry)
    {
        foreach (Way way in ways)
        {
            if (way.Exit.Watched >= 0 && way.Exit.IsIn(lanes.Strategy))
            {
                Operand due = lanes[way.Exit.Value!];
                for (int i = 0; i < stays.Count; i++)
                {
                    scratch[i] = due[i] < entry[i] * Instant.JustBefore ? 1 : 0;
                }

                ledger.Add(plan.Layout.Missed(way.Exit.Watched), stays, scratch, one);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Move(Way way, int position, in Bucket stays)
    {
        int to = way.Exit.To;
        ended.Count = 0;
        ref Bucket next = ref kernel.IsVisited[to] ? ref buckets[to] : ref ended;
        if (next.Patients is null)
        {
            next = Bucket.New(arena, kernel.BlockSize);
        }

        Bucket moved = next.AddFrom(stays, race.Winners, position, race.Times);
        if (moved.Count == 0)
        {
            return;
        }

        ledger.Count(plan.Layout.Moves(way.Exit.Index), moved);
        ledger.Move(way.Exit.From, to, moved);
        if (!kernel.CanReturn[to])
        {
            ledger.Count(plan.Layout.Reached(to), moved);
        }

        if (way.Redraws)
        {
            thresholds.Redraw(way.Risk, moved, scratch);
        }
    }

    [MethodImpl(Simd.Apart)]
    private void ChooseStarts()
    {
        double* left = thresholds.ForStart(scratch);
        foreach (HealthState state in starts)
        {
            // The last state with any share takes whoever rounding leaves over.
            Operand share = lanes[state.StartShare];
            for (int i = 0; i < block.Count; i++)
            {
                startOf[i] = left[i] > 0 && share[i] > 0 ? state.Index : startOf[i];
                left[i] -= share[i];
            }
        }
    }

    private double[][] NewPatients(List<double[]> collected)
    {
        int size = plan.Layout.Totals + covariates.Length + model.Events.Length;
        double[][] patients = [.. Enumerable.Range(0, block.Count).Select(_ => new double[size])];
        for (int k = 0; k < covariates.Length; k++)
        {
            Operand values = lanes.OverRows(model.Covariates[k].Value);
            for (int i = 0; i < patients.Length; i++)
            {
                patients[i][plan.Layout.Totals + k] = values[i];
            }
        }

        collected.AddRange(patients);
        return patients;
    }

    [MethodImpl(Simd.Apart)]
    private void Record(int state, Way[] ways, in Bucket stays, Operand entry)
    {
        Span<StayRecord> records = export!.Append(stays.Count);
        for (int i = 0; i < records.Length; i++)
        {
            int way = (int)race.Winners[i], to = way < 0 ? state : ways[way].Exit.To;
            records[i] = new(
                entry[i],
                race.Times[i],
                blockInUnit + (int)stays.Patients[i],
                (short)state,
                (short)to,
                way < 0 || model.States[to].IsDead);
        }
    }
}
