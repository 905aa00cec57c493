using System.Runtime.CompilerServices;
using IndivCtstm.Evaluation;
using IndivCtstm.Expressions;
using IndivCtstm.Faults;
using IndivCtstm.Planning;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Individual;

/// <summary>
/// Takes buckets of patients from one moment to the next: it runs the race, pays for the time in between, carries out what won, and
/// sorts the patients into the buckets of the states that they are then in.
/// </summary>
internal sealed unsafe class MomentWalk
{
    private readonly RunPlan plan;
    private readonly KernelPlan kernel;
    private readonly KernelParts parts;
    private readonly Arena arena;
    private readonly Bucket[] buckets;
    private readonly Lives lives;
    private readonly Selections selections;
    private readonly Chronicle chronicle;
    private readonly Moments moments;
    private readonly Race race;
    private readonly TrackAccounts? tracks;
    private readonly Buffer<double> zeros;
    private readonly Buffer<double> scratch;
    private Unit unit;

    public MomentWalk(RunPlan plan, KernelPlan kernel, KernelParts parts, Bucket[] buckets, Arena arena)
    {
        (this.plan, this.kernel, this.parts, this.buckets, this.arena) = (plan, kernel, parts, buckets, arena);
        int size = kernel.BlockSize;
        lives = new Lives(plan.Compiled, parts.Lanes, arena, size);
        selections = new Selections(parts.Lanes, parts.Block, arena, size);
        chronicle = new Chronicle(plan, lives, parts.Ledger);
        moments = new Moments(plan, parts, lives, selections, chronicle, arena, size);
        race = new Race(plan, kernel, parts.Lanes, parts.Thresholds, new DueTimes(plan, parts.Lanes, lives, parts.Ledger, arena, size),
            arena);
        tracks = plan.Compiled.Tracks.Length > 0 ? new TrackAccounts(plan, parts, arena, size) : null;
        (zeros, scratch) = (arena.Take<double>(size), arena.Take<double>(size + Simd.Width));
        parts.Lanes.DescribeLane = Describe;
    }

    private Bucket Everyone => new() { Patients = parts.Block.Everyone, Times = zeros, Count = parts.Block.Count, IsEveryone = true };

    /// <summary>Starts on a block, and leaves the lanes set to everyone, with their variables' first values.</summary>
    /// <param name="of">The unit.</param>
    /// <param name="first">The position in it of the block's first patient.</param>
    /// <param name="export">Null if nothing is exported.</param>
    public void Begin(Unit of, int first, UnitExport? export)
    {
        (unit, chronicle.First, chronicle.Export, selections.Depth) = (of, first, export, 0);
        lives.Start(parts.Block.Count);
        moments.Begin(Everyone);
    }

    /// <summary>Starts in a state those for whom it was chosen; everyone, if there was no choice.</summary>
    public void Start(int state, double* chosen)
    {
        if ((chosen is null ? Everyone : selections.Those(Everyone, chosen, state)) is { Count: > 0 } who)
        {
            moments.Start(state, who);
            Sort(who);
        }

        selections.Depth = 0;
    }

    [MethodImpl(Simd.Apart)]
    public void Pass(HealthState state, in Bucket who)
    {
        Simd.Pad(who.Patients, who.Count);
        Simd.Pad(who.Times, who.Count);
        Graph graph = plan.Compiled.Graph;
        Way[] ways = kernel.Ways[state.Index];
        selections.SelectAfresh(who);
        parts.Lanes.Supply(graph.Moment, who.Times);
        parts.Ledger.Open(who);
        race.Run(ways, who, who.Times);
        Operand entry = state.Payments.Length > 0 ? parts.Lanes[graph.EntryTime] : who.Times;
        parts.Accounts.PayOverTime(state, who, entry, who.Times, race.Times);
        (state.IsDead ? null : tracks)?.Add(who, race);
        for (int i = 0; plan.Compiled.Watched.Length > 0 && i < who.Count; i++)
        {
            lives.IsNewcomer[who.Patients[i]] = false;
        }

        if (chronicle.Export is not null)
        {
            CutOff(state, who);
        }

        for (int k = 0; k < ways.Length; k++, selections.Depth = 0)
        {
            if (selections.Those(who, race.Winners, k, race.Times) is not { Count: > 0 } won)
            {
                continue;
            }

            if (ways[k].Redraws)
            {
                parts.Thresholds.Redraw(ways[k].Risk, won, scratch);
            }

            moments.Fire(ways[k], won);
            Sort(won);
        }
    }

    public void Finish() => chronicle.Finish();

    private void CutOff(HealthState state, in Bucket who)
    {
        Bucket left = selections.Those(who, race.Winners, Race.CutOff, race.Times);
        if (!state.IsDead)
        {
            chronicle.EndStays(state.Index, state.Index, left, isFinal: true);
        }

        // The dead have no story left, unless something is paid for them over time.
        if (!state.IsDead || state.Accruals.Length + state.Payments.Length > 0)
        {
            chronicle.Open(left);
            chronicle.Note(MomentKind.End, 0, state.Index, left);
        }

        selections.Depth = 0;
    }

    [MethodImpl(Simd.Hot)]
    private void Sort(in Bucket who)
    {
        bool[] goesOn = kernel.IsVisited;
        int* states = lives.State;
        long* patients = who.Patients;
        double* times = who.Times;

        // A run of patients in one state at a time, which is mostly all of them.
        for (int i = 0, end = who.Count; i < end;)
        {
            int state = states[patients[i]];
            if (!goesOn[state])
            {
                i++;
                continue;
            }

            ref Bucket next = ref buckets[state];
            if (next.Patients is null)
            {
                next = Bucket.New(arena, kernel.BlockSize);
            }

            Bucket to = next;
            for (; i < end && states[patients[i]] == state; i++, to.Count++)
            {
                to.Patients[to.Count] = patients[i];
                to.Times[to.Count] = times[i];
            }

            next.Count = to.Count;
        }
    }

    // The number is the one that the exports and a trace use.
    private string Describe(int lane)
    {
        Population people = plan.Compiled.Population;
        int position = parts.Block.First + (int)selections.PatientAt(lane), row = position % people.Rows;
        long number = ((long)plan.CopiesBefore(unit.Replicate) * people.Rows) + position + 1;
        return unit.Replicate >= plan.Replicates ? $"a copy of {people.Describe(row)} that is simulated to measure the noise"
            : plan.Copies == 1 ? people.Describe(row)
            : people.Rows == 1 ? $"patient {Phrase.Number(number)}"
            : $"patient {Phrase.Number(number)}, a copy of the one at {people.Table.PlaceOf(row)}";
    }
}
