using System.Runtime.CompilerServices;
using IndivCtstm.Evaluation;
using IndivCtstm.Expressions;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Individual;

/// <summary>
/// What each of a block's patients carries from moment to moment: their state and when they entered it, their variables, and what has
/// happened to them. The evaluator reads these arrays itself.
/// </summary>
internal sealed unsafe class Lives
{
    private readonly CompiledModel model;
    private readonly Evaluator lanes;
    private readonly Arena arena;
    private readonly int size;
    private readonly Buffer<double>[] memories;
    private readonly Buffer<double>[] lastDue;
    private readonly Dictionary<(Node, ExitKind), Buffer<double>> awaited = [];
    private readonly Dictionary<string, Buffer<int>> occasions = new(StringComparer.Ordinal);

    // The memories that an entry into each state changes, and those that each event does.
    private readonly int[][] ofState;
    private readonly int[][] ofEvent;

    public Lives(CompiledModel model, Evaluator lanes, Arena arena, int size)
    {
        (this.model, this.lanes, this.arena, this.size) = (model, lanes, arena, size);
        Buffer<double> Kept(Node input)
        {
            Buffer<double> values = arena.Take<double>(size);
            lanes.Keep(input, values);
            return values;
        }

        (State, IsNewcomer, Entry) = (arena.Take<int>(size), arena.Take<bool>(size), Kept(model.Graph.EntryTime));
        lanes.Keep(model.Graph.ResetOrigin, Entry);
        Variables = Array.ConvertAll(model.Variables, variable => Kept(variable.Input));
        memories = Array.ConvertAll(model.Memories, memory => Kept(memory.Input));
        Counts = Array.ConvertAll(model.Events, one => memories[Array.FindIndex(model.Memories, memory => memory.Input == one.Count)]);
        lastDue = Array.ConvertAll(model.Events, one => one.Timetable is null ? default : arena.Take<double>(size));
        int[] Where(Func<Memory, bool> isChanged) => [.. Enumerable.Range(0, memories.Length).Where(k => isChanged(model.Memories[k]))];
        ofState = Array.ConvertAll(model.States, state => Where(memory => memory.States.Contains(state.Index)));
        ofEvent = Array.ConvertAll(model.Events, one => Where(memory => memory.Events.Contains(one.Index)));
        foreach (Exit exit in model.Watched)
        {
            awaited.TryAdd((exit.Trigger?.Time ?? exit.Value!, exit.Kind), arena.Take<double>(size));
        }
    }

    public Buffer<int> State { get; }

    public Buffer<double> Entry { get; }

    /// <summary>Whether the patient has entered a state since their last race.</summary>
    public Buffer<bool> IsNewcomer { get; }

    public Buffer<double>[] Variables { get; }

    /// <summary>How often each event has happened.</summary>
    public Buffer<double>[] Counts { get; }

    /// <summary>When an event with a timetable was last due.</summary>
    public Buffer<double> LastDue(PatientEvent timed) => lastDue[timed.Index];

    /// <summary>What a watched fixed time was at the patient's last race.</summary>
    public Buffer<double> Awaited(Exit exit) => awaited[(exit.Value!, exit.Kind)];

    /// <summary>A count for each patient, which addresses their draws. It is 0 at the start of every life.</summary>
    public Buffer<int> Occasions(string name) =>
        occasions.TryGetValue(name, out Buffer<int> counts) ? counts : occasions[name] = arena.Take<int>(size);

    public void Start(int count)
    {
        static void Fill<T>(IEnumerable<Buffer<T>> buffers, int count, T value)
            where T : unmanaged
        {
            foreach (Buffer<T> buffer in buffers)
            {
                new Span<T>(buffer, buffer.Length == 0 ? 0 : count).Fill(value);
            }
        }

        Fill([Entry, .. memories], count, 0);
        Fill(lastDue, count, double.NegativeInfinity);
        Fill(awaited.Values, count, double.NegativeInfinity);
        Fill(occasions.Values, count, 0);
    }

    [MethodImpl(Simd.Hot)]
    public void Enter(int state, in Bucket who)
    {
        for (int i = 0; i < who.Count; i++)
        {
            long patient = who.Patients[i];
            (State[patient], Entry[patient], IsNewcomer[patient]) = (state, who.Times[i], true);
        }

        lanes.Changed(model.Graph.EntryTime);
        lanes.Changed(model.Graph.ResetOrigin);
        Remember(ofState[state], who);
    }

    [MethodImpl(Simd.Inline)]
    public void Note(PatientEvent happened, in Bucket who) => Remember(ofEvent[happened.Index], who);

    [MethodImpl(Simd.Hot)]
    private void Remember(int[] changed, in Bucket who)
    {
        long* patients = who.Patients;
        foreach (int k in changed)
        {
            Buffer<double> values = memories[k];
            bool isCount = model.Memories[k].IsCount;
            for (int i = 0, count = who.Count; i < count; i++)
            {
                values[patients[i]] = isCount ? values[patients[i]] + 1 : who.Times[i];
            }

            lanes.Changed(model.Memories[k].Input);
        }
    }
}
