using System.Numerics;
using IndivCtstm.Data;
using IndivCtstm.Evaluation;

namespace IndivCtstm.Engines.Individual;

/// <summary>What the individual engine works out about a model once, for all its threads.</summary>
/// <remarks>
/// A risk is a destination, with the rank among the transitions that join the same two states. A patient carries its threshold
/// from state to state (Anderson 2007, J Chem Phys 127:214107), which keeps strategies in step for much longer.
/// </remarks>
internal sealed class KernelPlan
{
    private readonly CompiledModel model;

    /// <param name="model">The model.</param>
    /// <param name="isTrace">Whether every moment must be seen, as it is not where a stay is worked out whole.</param>
    public KernelPlan(CompiledModel model, bool isTrace)
    {
        this.model = model;
        GoesByMoments = isTrace || model.ReadsTime || model.Events.Length + model.Variables.Length + model.Tracks.Length > 0
            || Array.Exists(model.Exits, exit => exit.When is not null || exit.Branches > 1);
        var risks = new Dictionary<(int To, int Rank, bool IsFloor), int>();
        Way[][] ways = [.. model.States.Select(state => WaysOut(state, risks))];
        Risks = risks.Count;
        var meets = new bool[Risks][];
        foreach (Way way in ways.SelectMany(all => all).Where(way => way.Risk >= 0))
        {
            meets[way.Risk] ??= new bool[ways.Length];
            for (int state = 0; state < ways.Length; state++)
            {
                meets[way.Risk][state] |= state == way.Exit.From || model.Leads[state][way.Exit.From];
            }
        }

        Ways = [.. ways.Select(all => all.Select(way => way.Risk < 0 ? way : way with
        {
            Wears = GoesByMoments || all.Any(other => !ReferenceEquals(other, way) && meets[way.Risk][other.Exit.To]),
            Redraws = GoesByMoments || meets[way.Risk][way.Exit.To],
        }).ToArray())];
        Ways = [.. model.States.Select(state => Ways[state.Index].Concat(EventsIn(state)).OrderBy(way => way.IsFloor).ToArray())];
        CanReturn = [.. model.States.Select(state => model.CanReturn(state.Index))];
        Depth = [.. model.States.Select(state => model.Depth(state.Index))];
        IsVisited =
        [
            .. model.States.Select(state => !state.IsDead || state.PaysOnEntry || state.Accruals.Length + state.Payments.Length > 0),
        ];

        // An event sets few patients apart, and each of its many small steps costs the same however few they are.
        int wanted = model.Events.Length > 0 && model.Graph.Count < 4_096 ? 4_096 : model.States.Length * 128;
        BlockSize = (int)Math.Clamp(BitOperations.RoundUpToPowerOf2((uint)wanted), 1_024, 4_096);
        RankOfRow = RankRows();
    }

    /// <summary>Whether patients go from moment to moment. Otherwise nothing happens within a stay, and each is worked out whole.</summary>
    public bool GoesByMoments { get; }

    /// <summary>The transitions' risks. Each event then has two: its hazard's and its floor's.</summary>
    public int Risks { get; }

    /// <summary>For each state: its transitions in order, then its events that have a hazard or a timetable, then the floors.</summary>
    public Way[][] Ways { get; }

    /// <inheritdoc cref="CompiledModel.CanReturn"/>
    public bool[] CanReturn { get; }

    /// <inheritdoc cref="CompiledModel.Depth"/>
    public int[] Depth { get; }

    /// <summary>Whether anything happens in a state. Those who reach one where nothing does are only counted.</summary>
    public bool[] IsVisited { get; }

    /// <summary>Small enough to stay in the cache, and large enough that each state's share fills its vectors.</summary>
    public int BlockSize { get; }

    /// <summary>Each row's place when like patients stand together. Draws go by it, so the order of the file does not matter.</summary>
    public int[] RankOfRow { get; }

    /// <summary>
    /// The name that an event's risk is addressed by, so that a new event leaves the others' draws alone; null for a transition's.
    /// </summary>
    public string? NameOf(int risk) =>
        risk < Risks ? null : $"{((risk - Risks) % 2 == 0 ? "hazard" : "floor")} of {model.Events[(risk - Risks) / 2].Name}";

    private IEnumerable<Way> EventsIn(HealthState state)
    {
        foreach (PatientEvent one in model.Events.Where(one => one.In[state.Index]
            && (one.Trigger is not null || one.Timetable is not null)))
        {
            var exit = new Exit($"event \"{one.Name}\"", state.Index, state.Index, ExitKind.Hazard, one.Place)
            {
                Hazard = one.Trigger?.Hazard,
                Floor = one.Trigger?.Floor,
                Strategies = one.Strategies,
                When = one.When,
            };
            bool byHazard = one.Trigger is not null;
            var way = new Way(exit, byHazard ? Risks + (2 * one.Index) : -1, false) { Event = one, Wears = byHazard, Redraws = byHazard };
            yield return way;
            if (exit.Floor is not null)
            {
                yield return way with { Risk = way.Risk + 1, IsFloor = true };
            }
        }
    }

    private Way[] WaysOut(HealthState state, Dictionary<(int To, int Rank, bool IsFloor), int> risks)
    {
        var ranked = new List<(Exit Exit, int Rank)>();
        var floors = new List<Way>();
        int Risk(Exit exit, int rank, bool isFloor) =>
            risks.TryAdd((exit.To, rank, isFloor), risks.Count) ? risks.Count - 1 : risks[(exit.To, rank, isFloor)];
        Way WayOf(Exit exit)
        {
            // Transitions that never meet in one strategy share a rank, and so their draws.
            HashSet<int> taken =
            [
                .. ranked
                    .Where(other =>
                        other.Exit.To == exit.To
                        && Enumerable.Range(0, model.Strategies.Length).Any(k => exit.IsIn(k) && other.Exit.IsIn(k)))
                    .Select(other => other.Rank),
            ];
            int rank = Enumerable.Range(0, taken.Count + 1).First(free => !taken.Contains(free));
            ranked.Add((exit, rank));
            var way = new Way(exit, Risk(exit, rank, false), false);
            if (exit.Floor is not null)
            {
                floors.Add(new(exit, Risk(exit, rank, true), true));
            }

            return way;
        }

        Way[] exits = [.. state.Exits.Where(exit => exit.Branch == 0)
            .Select(exit => exit.Trigger is { } whole ? exit with { Hazard = whole.Hazard, Floor = whole.Floor, Value = whole.Time } : exit)
            .Select(exit => exit.Hazard is null ? new Way(exit, -1, false) : WayOf(exit))];
        return [.. exits, .. floors];
    }

    // By group, then by the columns with the fewest different values, for as long as the key fits in 63 bits.
    private int[] RankRows()
    {
        Population people = model.Population;
        List<string> sorted = [.. people.Groups.Order(StringComparer.OrdinalIgnoreCase)];
        long[] groupRanks = [.. people.Groups.Select(group => sorted.IndexOf(group))],
            keys = [.. people.GroupOf.Select(group => groupRanks[group])];
        double span = (double)people.Groups.Length * people.Rows;
        IEnumerable<double[]> columns = people.Weights is null ? model.Columns : model.Columns.Append(people.Weights);
        foreach (
            var (values, levels) in columns
                .Select(values => (values, Levels: Sorted([.. new HashSet<double>(values)])))
                .OrderBy(column => column.Levels.Length))
        {
            if ((span *= levels.Length) > 4e18)
            {
                break;
            }

            for (int row = 0; row < keys.Length; row++)
            {
                keys[row] = (keys[row] * levels.Length) + BandedTable.Last(levels, values[row]);
            }
        }

        var ranks = new int[keys.Length];
        foreach (var (rank, key) in Sorted([.. keys.Select((key, row) => (key * keys.Length) + row)]).Index())
        {
            ranks[key % keys.Length] = rank;
        }

        return ranks;
    }

    private static T[] Sorted<T>(T[] values)
    {
        Array.Sort(values);
        return values;
    }
}
