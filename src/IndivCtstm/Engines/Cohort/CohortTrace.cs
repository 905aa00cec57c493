using System.Runtime.CompilerServices;

namespace IndivCtstm;

/// <summary>Is told what happens in a state that is followed by time of entry. Lane i is those who entered after i cycles.</summary>
internal unsafe interface IStayObserver
{
    /// <summary>Those in the state at the start of a cycle, or at its end.</summary>
    void Counted(HealthState state, int cycle, bool atEnd, double* byEntry);

    /// <summary>A share of those in the state leave at a time, in cycles. There are as many lanes as that, and one more at the maximum age.</summary>
    void Moved(Exit exit, int time, double* byEntry, Operand share);
}

/// <summary>
/// Takes one row's cohort through the cycles. A state whose transitions or values depend on time in it is one vector by time
/// of entry, so memory grows with the cycles, not with their square.
/// </summary>
internal sealed unsafe class CohortTrace
{
    private readonly CompiledModel model;
    private readonly StateChances[] chances;
    private readonly CancellationToken stop;
    private readonly int cycles;
    private readonly int stride;
    private readonly double* occupancy;
    private readonly double* flows;

    // Those who stay are no flow, so their links write to this spare row.
    private readonly double* stayers;
    private readonly double*[] byEntry;
    private readonly double* cell;
    private readonly Operand one;
    private readonly Link* links;
    private readonly int[] followed;

    public CohortTrace(CompiledModel model, StateChances[] chances, bool[] isFollowed, int cycles, Arena arena, CancellationToken stop)
    {
        (this.model, this.chances, this.cycles, this.stop, one) = (model, chances, cycles, stop, arena.Scalar(1));
        stride = Simd.Padded(cycles + 2);
        occupancy = arena.Take<double>((long)stride * model.States.Length);
        flows = arena.Take<double>((long)stride * model.Exits.Length);
        stayers = arena.Take<double>(stride);
        links = arena.Take<Link>(model.Exits.Length + model.States.Length);
        cell = arena.Take<double>(0);
        followed = [.. Enumerable.Range(0, isFollowed.Length).Where(state => isFollowed[state])];
        byEntry = new double*[model.States.Length];
        foreach (int state in followed)
        {
            byEntry[state] = arena.Take<double>(stride);
        }
    }

    /// <summary>The share in a state after 0, 1, 2 and more cycles.</summary>
    public double* In(int state) => occupancy + ((long)state * stride);

    /// <summary>The share who take an exit after 0, 1, 2 and more cycles.</summary>
    public double* Through(Exit exit) => flows + ((long)exit.Index * stride);

    /// <param name="start">The share who start in each state.</param>
    /// <param name="live">The cycles before the maximum age, or all of them.</param>
    /// <param name="oldAge">Whether everyone dies after those.</param>
    /// <param name="trap">A state that nobody leaves, which then holds all who have ever reached it; -1 for none.</param>
    /// <param name="observer">Null when there is a trap, since only the states that lead to that are followed.</param>
    [MethodImpl(Simd.Apart)]
    public void Run(ReadOnlySpan<double> start, int live, bool oldAge, int trap, IStayObserver? observer)
    {
        int count = Connect(start, trap);
        if (oldAge && live == 0)
        {
            DieOfAge(0, trap, observer);
        }

        for (int c = 0; c < cycles; c++)
        {
            if (c == live)
            {
                count = ConnectTheDead(trap);
            }

            for (Link* link = links, end = links + count; link < end; link++)
            {
                double moved = link->From[c] * link->Chance[c];
                link->Flow[c + 1] = moved;
                link->To[c + 1] += moved;
            }

            if (followed.Length > 0)
            {
                StepFollowed(c, c < live, trap, observer);
            }

            if (oldAge && c + 1 == live)
            {
                DieOfAge(live, trap, observer);
            }

            for (int k = 0; observer is not null && k < followed.Length; k++)
            {
                observer.Counted(model.States[followed[k]], c, atEnd: true, byEntry[followed[k]]);
            }
        }
    }

    private bool Matters(int state, int trap) => trap < 0 || (state != trap && model.Leads[state][trap]);

    // Lists what moves in each cycle. Staying is a link too, unless the state is followed by time of entry.
    [MethodImpl(Simd.Hot)]
    private int Connect(ReadOnlySpan<double> start, int trap)
    {
        int count = 0;
        new Span<double>(occupancy, stride * start.Length).Clear();
        new Span<double>(flows, stride * model.Exits.Length).Clear();
        for (int state = 0; state < start.Length; state++)
        {
            In(state)[0] = start[state];
            if (byEntry[state] is not null)
            {
                new Span<double>(byEntry[state], stride).Clear();
                byEntry[state][0] = start[state];
            }

            StateChances own = chances[state];
            if (state == trap || (Matters(state, trap) && byEntry[state] is null))
            {
                links[count++] = new(In(state), state == trap ? one : own.Stay, In(state), stayers);
            }

            for (int k = 0; Matters(state, trap) && byEntry[state] is null && k < own.Exits.Length; k++)
            {
                if (own.Exits[k].To == trap || Matters(own.Exits[k].To, trap))
                {
                    links[count++] = new(In(state), own.Chances[k], In(own.Exits[k].To), Through(own.Exits[k]));
                }
            }
        }

        return count;
    }

    // Past the maximum age no probability has been worked out, and none is needed.
    private int ConnectTheDead(int trap)
    {
        int count = 0;
        for (int state = 0; state < chances.Length; state++)
        {
            if (state == trap || (model.States[state].IsDead && byEntry[state] is null))
            {
                links[count++] = new(In(state), one, In(state), stayers);
            }
        }

        return count;
    }

    [MethodImpl(Simd.Apart)]
    private void StepFollowed(int c, bool isLive, int trap, IStayObserver? observer)
    {
        stop.ThrowIfCancellationRequested();
        foreach (int state in followed)
        {
            if (!Matters(state, trap))
            {
                continue;
            }

            StateChances own = chances[state];
            double* stays = byEntry[state];
            observer?.Counted(model.States[state], c, atEnd: false, stays);
            if (isLive && own.DependsOnTimeInState)
            {
                own.PrepareCycle(c);
            }

            for (int k = 0; isLive && k < own.Exits.Length; k++)
            {
                Operand share = own.DependsOnTimeInState ? own.Chances[k] : Operand.Scalar(cell, own.Chances[k][c]);
                In(own.Exits[k].To)[c + 1] += Through(own.Exits[k])[c + 1] = Simd.Dot(stays, share, c + 1);
                observer?.Moved(own.Exits[k], c + 1, stays, share);
            }

            if (isLive)
            {
                Arrays.Apply(Op.Multiply, stays, own.DependsOnTimeInState ? own.Stay : Operand.Scalar(cell, own.Stay[c]), stays, c + 1);
                new Span<double>(stays + c + 1, Simd.Width).Clear();
            }
        }

        // So far only newcomers have been added to these states' totals.
        foreach (int state in followed)
        {
            if (Matters(state, trap))
            {
                byEntry[state][c + 1] = In(state)[c + 1];
                In(state)[c + 1] = Simd.Dot(byEntry[state], one, c + 2);
            }
        }
    }

    private void DieOfAge(int time, int trap, IStayObserver? observer)
    {
        foreach (HealthState state in model.States)
        {
            if (state.Index != trap && state.Exits is [.., { Kind: ExitKind.MaxAge } exit])
            {
                double dying = Through(exit)[time] = In(state.Index)[time];
                In(exit.To)[time] += dying;
                In(state.Index)[time] = 0;
                if (byEntry[exit.To] is not null)
                {
                    byEntry[exit.To][time] += dying;
                }

                if (byEntry[state.Index] is not null)
                {
                    observer?.Moved(exit, time, byEntry[state.Index], one);
                    new Span<double>(byEntry[state.Index], stride).Clear();
                }
            }
        }
    }

    private readonly struct Link(double* from, Operand chance, double* to, double* flow)
    {
        public readonly double* From = from;
        public readonly Operand Chance = chance;
        public readonly double* To = to;
        public readonly double* Flow = flow;
    }
}
