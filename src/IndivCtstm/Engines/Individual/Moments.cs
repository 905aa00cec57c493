using System.Runtime.CompilerServices;
using IndivCtstm.Evaluation;
using IndivCtstm.Expressions;
using IndivCtstm.Faults;
using IndivCtstm.Planning;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Individual;

/// <summary>
/// Carries out moments for buckets of patients. Within one: the count rises, variables are set, the destination is drawn, the moment is
/// paid for, the state is entered, and then come the events that follow.
/// </summary>
internal sealed unsafe class Moments
{
    private readonly CompiledModel model;
    private readonly Layout layout;
    private readonly Evaluator lanes;
    private readonly Lives lives;
    private readonly Selections selections;
    private readonly Choices choices;
    private readonly Ledger ledger;
    private readonly StayAccounts accounts;
    private readonly History history;
    private readonly Chronicle chronicle;
    private readonly Buffer<double> keys;
    private readonly Operand one;
    private readonly Dictionary<(int Event, int State), PatientEvent[]> followers = [];
    private readonly List<PatientEvent> chain = [];

    // Counts the times that anyone has changed state, which tells whether the followers of a moment still find them all in one.
    private long moves;

    public Moments(RunPlan plan, KernelParts parts, Lives lives, Selections selections, Chronicle chronicle, Arena arena, int size)
    {
        (model, layout, this.lives, this.selections, this.chronicle) = (plan.Compiled, plan.Layout, lives, selections, chronicle);
        (lanes, ledger, accounts, history) = (parts.Lanes, parts.Ledger, parts.Accounts, parts.History);
        choices = new Choices(model, lanes, parts.Thresholds, lives, arena, size);
        (keys, one) = (arena.Take<double>(size), arena.Scalar(1));
    }

    /// <summary>Gives everyone their variables' first values.</summary>
    public void Begin(in Bucket everyone)
    {
        chain.Clear();
        selections.SelectAfresh(everyone);
        choices.SetFirstValues(everyone);
    }

    /// <summary>Starts some patients in a state.</summary>
    public void Start(int state, in Bucket who)
    {
        chronicle.Open(who);
        Enter(state, who);
        ledger.Count(layout.Occupancy(0, state), who);
        accounts.PayOnce(model.AtStart, state, who);
        accounts.PayOnce(model.States[state].OnEntry, state, who);
        chronicle.Note(MomentKind.Start, 0, state, who);
        Follow(-1, state, state, who);
    }

    /// <summary>Carries out what won a race for some patients.</summary>
    [MethodImpl(Simd.Hot)]
    public void Fire(Way way, in Bucket who)
    {
        int state = way.Exit.From;
        if (way.Event is not { } due)
        {
            Move(way.Exit, who);
            return;
        }

        // A turn that a condition rules out is not spent, since another moment at the same time may yet allow it.
        Bucket allowed = who;
        if (due is { Timetable: not null, When: { } when } && when.DependsOn(Dependence.Time))
        {
            selections.Select(who);
            allowed = selections.Those(who, lanes[when], 1);
        }

        if (due.Timetable is not null)
        {
            Arrays.Scatter(allowed.Times, allowed.Patients, lives.LastDue(due), allowed.Count);
        }

        choices.CountTurn(due, allowed);
        Attempt(due, state, allowed, null);
    }

    [MethodImpl(Simd.Hot)]
    private void Move(Exit exit, in Bucket who)
    {
        chronicle.Open(who);
        selections.Select(who);
        double* picks = choices.Apply(exit, who, selections);
        for (int branch = 0, depth = selections.Depth; branch < exit.Branches; branch++, selections.Depth = depth)
        {
            Exit taken = model.Exits[exit.Index + branch];
            if ((picks is null ? who : selections.Those(who, picks, branch)) is { Count: > 0 } some)
            {
                ledger.Count(layout.Moves(taken.Index), some);
                Conclude(taken.OnTransition, exit.From, taken.To, some);
                chronicle.Note(MomentKind.Transition, taken.Index, taken.To, some);
                Follow(-1, taken.To, taken.To, some);
            }
        }
    }

    // Those for whom the event is due, less those for whom its condition fails or its chance misses.
    [MethodImpl(Simd.Hot)]
    private void Attempt(PatientEvent due, int state, Bucket who, Node? condition)
    {
        int depth = selections.Depth;
        history.CountTurn(due, who, lanes);
        double* hits = null;
        if (condition is not null)
        {
            selections.Select(who);
            hits = choices.HitsAmong(due, who, lanes[condition]);
            who = selections.Those(who, hits is null ? lanes[condition] : hits, 1);
        }

        if (due.Chance is not null && hits is null && who.Count > 0)
        {
            selections.Select(who);
            who = selections.Those(who, choices.Hits(due, who, lanes[due.Chance]), 1);
        }

        if (who.Count > 0)
        {
            Happen(due, state, who);
        }

        selections.Depth = depth;
    }

    [MethodImpl(Simd.Apart)]
    private void Happen(PatientEvent happening, int state, in Bucket who)
    {
        chain.Add(happening);
        chronicle.Open(who);
        lives.Note(happening, who);
        selections.Select(who);
        if (chain.Count > Limits.EventsInAChain)
        {
            throw EndlessChain();
        }

        ledger.Count(layout.EventCount(happening.Index), who);
        ledger.Add(layout.EventEver(happening.Index), who, Elementwise.Apply(Op.Equal, lanes[happening.Count], one, keys, who.Count), one);
        double* picks = choices.Apply(happening, who, selections);
        for (int branch = 0, depth = selections.Depth; branch < Math.Max(happening.To.Length, 1); branch++, selections.Depth = depth)
        {
            int to = happening.To.Length == 0 ? -1 : happening.To[branch].State, after = to < 0 ? state : to;
            if ((picks is null ? who : selections.Those(who, picks, branch)) is { Count: > 0 } some)
            {
                Pay(to < 0 ? [] : model.States[state].OnExit, to, some);
                Conclude(happening.Values, state, to, some);
                chronicle.Note(MomentKind.Event, happening.Index, after, some);
                Follow(happening.Index, to, after, some);
            }
        }

        chain.RemoveAt(chain.Count - 1);
    }

    [MethodImpl(Simd.Hot)]
    private void Pay(OneOff[] values, int state, in Bucket who)
    {
        if (values.Length > 0)
        {
            selections.Select(who);
            ledger.Open(who);
            accounts.PayOnce(values, state, who);
        }
    }

    // Pays for the moment and, unless to is -1, makes the move.
    [MethodImpl(Simd.Hot)]
    private void Conclude(OneOff[] values, int from, int to, in Bucket who)
    {
        Pay(values, to < 0 ? from : to, who);
        if (to >= 0)
        {
            chronicle.EndStays(from, to, who, isFinal: model.States[to].IsDead);
            ledger.Move(from, to, who);
            Enter(to, who);
            accounts.PayOnce(model.States[to].OnEntry, to, who);
            accounts.PayBeforeDeath(model.States[to], who, who.Times);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Enter(int state, in Bucket who)
    {
        moves++;
        lives.Enter(state, who);
        selections.Select(who);
        ledger.Open(who);
        history.CountStay(state, who, who.Times, lanes);
        ledger.Add(layout.Reached(state), who, model.CanReturn(state) ? history.FirstEntries(state, who) : one, one);
    }

    // The event or the state entered may be -1. Everyone starts in the present state, but a follower may move some of them.
    [MethodImpl(Simd.Hot)]
    private void Follow(int happened, int entered, int present, Bucket who)
    {
        PatientEvent[] all = FollowersOf(happened, entered);
        if (all.Length == 0 || model.States[present].IsDead)
        {
            return;
        }

        int depth = selections.Depth;
        if (happened < 0)
        {
            who = BeforeTheHorizon(who);
        }

        long movesBefore = moves;
        foreach (PatientEvent next in all)
        {
            if (who.Count == 0 || !next.IsIn(lanes.Strategy))
            {
                continue;
            }

            choices.CountTurn(next, who);
            if (moves != movesBefore)
            {
                AttemptInEachState(next, who);
            }
            else if (next.In[present])
            {
                Attempt(next, present, who, next.When);
            }
        }

        selections.Depth = depth;
    }

    [MethodImpl(Simd.Hot)]
    private void AttemptInEachState(PatientEvent next, in Bucket who)
    {
        // Copied, because the event itself may move some into a state whose turn is still to come.
        int depth = selections.Depth, least = int.MaxValue, most = 0;
        double* states = selections.Push().Times;
        for (int i = 0; i < who.Count; i++)
        {
            int state = lives.State[who.Patients[i]];
            (states[i], least, most) = (state, Math.Min(least, state), Math.Max(most, state));
        }

        for (int state = least; state <= most; state++, selections.Depth = depth + 1)
        {
            if (next.In[state] && selections.Those(who, states, state) is { Count: > 0 } some)
            {
                Attempt(next, state, some, next.When);
            }
        }

        selections.Depth = depth;
    }

    // A transition can come at the horizon, and no event does.
    private Bucket BeforeTheHorizon(in Bucket who)
    {
        double last = model.Horizon * Instant.JustBefore;
        for (int i = 0; i < who.Count; i++)
        {
            keys[i] = who.Times[i] < last ? 1 : 0;
        }

        return selections.Those(who, keys, 1);
    }

    [MethodImpl(Simd.Inline)]
    private PatientEvent[] FollowersOf(int happened, int entered) =>
        followers.TryGetValue((happened, entered), out PatientEvent[]? known) ? known : FindFollowers(happened, entered);

    private PatientEvent[] FindFollowers(int happened, int entered) => followers[(happened, entered)] =
        Array.FindAll(model.Events, next => next.AfterEvents.Contains(happened) || next.AfterStates.Contains(entered));

    private ModelException EndlessChain()
    {
        PatientEvent[] loop = [.. chain.Skip(chain.Count / 2).Distinct().OrderBy(link => link.Index)];
        return new(
            loop[0].Place,
            $"the chain of events through {Phrase.List(loop.Select(link => link.Name))} takes no time, and has not ended after "
                + $"{Phrase.Count(Limits.EventsInAChain)} events{lanes.Context(Dependence.Lane, 0)}; give one of them a when, a limit or a "
                + "chance that ends it.");
    }
}
