using System.Runtime.CompilerServices;
using IndivCtstm.Evaluation;
using IndivCtstm.Expressions;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Individual;

/// <summary>
/// Makes a moment's draws for the patients in the evaluator's lanes: whether an event happens, variables' new values, and destinations.
/// Each is addressed by patient, event, occasion and line, so strategies stay in step even when their histories part.
/// </summary>
internal sealed unsafe class Choices
{
    private readonly CompiledModel model;
    private readonly Evaluator lanes;
    private readonly Thresholds thresholds;
    private readonly Operand zero, one;
    private readonly Buffer<double> uniforms;
    private readonly Buffer<double> hits;
    private readonly Source[] ofEvent;
    private readonly Source?[] ofExit;
    private readonly (long Key, Buffer<int> Turns)[] chances;
    private readonly Source ofStart;

    // Each event's chance before its check; null if working it out for those whom its condition excludes could stop the run.
    private readonly Node?[] bareChances;

    public Choices(CompiledModel model, Evaluator lanes, Thresholds thresholds, Lives lives, Arena arena, int size)
    {
        (this.model, this.lanes, this.thresholds, zero, one) = (model, lanes, thresholds, arena.Scalar(0), arena.Scalar(1));
        (uniforms, hits) = (arena.Take<double>(size + Simd.Width), arena.Take<double>(size));
        Source SourceOf(string name, Assignment[] set, Branch[] to) => new(
            set,
            to,
            Array.ConvertAll(set, line => Thresholds.KeyOf($"{name}: {line.DrawName}")),
            Thresholds.KeyOf($"destination of {name}"),
            to.Length > 1 || Array.Exists(set, line => line.DrawName is not null) ? lives.Occasions(name) : default);
        ofEvent = Array.ConvertAll(model.Events, one => SourceOf($"event {one.Name}", one.Set, one.To));

        // By their states, so that a transition that each strategy has in a form of its own has the same draws in all.
        ofExit = Array.ConvertAll(model.Exits, exit => exit.Branch > 0 || exit.Set.Length + exit.Split.Length == 0 ? null
            : SourceOf($"move {model.States[exit.From].Name} -> {model.States[exit.To].Name}", exit.Set, exit.Split));
        ofStart = SourceOf("start", Array.ConvertAll(model.Variables, variable => variable.First), []) with { Occasions = default };
        chances = Array.ConvertAll(model.Events, one => one.Chance is null ? default
            : (Thresholds.KeyOf($"chance of {one.Name}"), lives.Occasions($"chance of {one.Name}")));
        bareChances = Array.ConvertAll(model.Events, one => one.Chance is { Op: Op.Check, Arguments: [var value] }
            && Graph.PartsOf(value, Dependence.Lane).TrueForAll(part => part.Op is <= Op.If or Op.Input or Op.ByStrategy) ? value : null);
    }

    public void SetFirstValues(in Bucket everyone) => Set(ofStart, everyone);

    /// <summary>Counts a turn at which an event may happen, whether or not it is then ruled out.</summary>
    [MethodImpl(Simd.Inline)]
    public void CountTurn(PatientEvent due, in Bucket who) => Count(chances[due.Index].Turns, who);

    /// <summary>1 for each patient to whom the event happens at this turn, else 0.</summary>
    [MethodImpl(Simd.Hot)]
    public double* Hits(PatientEvent due, in Bucket who, Operand chance)
    {
        var (key, turns) = chances[due.Index];
        return Elementwise.Apply(Op.Less, thresholds.Draw(key, who, turns, uniforms), chance, hits, who.Count);
    }

    /// <summary>The same where a condition allows most of the patients, which saves picking those out. Null if they must be.</summary>
    [MethodImpl(Simd.Hot)]
    public double* HitsAmong(PatientEvent due, in Bucket who, Operand allowed)
    {
        if (bareChances[due.Index] is not { } value || allowed.IsScalar || 2 * Simd.Dot(allowed, one, who.Count) < who.Count)
        {
            return null;
        }

        double* chance = Elementwise.Apply(Op.If, allowed, lanes[value], zero, hits, who.Count);
        return Simd.FirstOutside(chance, who.Count, 0, 1) < 0 ? Hits(due, who, chance) : null;
    }

    /// <summary>Sets the variables and draws each patient's branch, in an array pushed on the stack; null if there is no choice.</summary>
    [MethodImpl(Simd.Inline)]
    public double* Apply(PatientEvent happening, in Bucket who, Selections stack) => Apply(ofEvent[happening.Index], who, stack);

    /// <inheritdoc cref="Apply(PatientEvent, in Bucket, Selections)"/>
    [MethodImpl(Simd.Inline)]
    public double* Apply(Exit exit, in Bucket who, Selections stack) => ofExit[exit.Index] is { } source ? Apply(source, who, stack) : null;

    [MethodImpl(Simd.Hot)]
    private static void Count(Buffer<int> counts, in Bucket who)
    {
        long* patients = who.Patients;
        for (int i = 0, count = counts.Length == 0 ? 0 : who.Count; i < count; i++)
        {
            counts[patients[i]]++;
        }
    }

    [MethodImpl(Simd.Hot)]
    private double* Apply(Source source, in Bucket who, Selections stack)
    {
        Count(source.Occasions, who);
        Set(source, who);
        if (source.To.Length <= 1)
        {
            return null;
        }

        double* picks = stack.Push().Times, left = thresholds.Draw(source.DestinationKey, who, source.Occasions, uniforms);
        for (int branch = 0; branch < source.To.Length; branch++)
        {
            Simd.Run(new Pick(lanes[source.To[branch].Share], branch, left, picks), who.Count);
        }

        return picks;
    }

    [MethodImpl(Simd.Hot)]
    private void Set(Source source, in Bucket who)
    {
        for (int k = 0; k < source.Set.Length; k++)
        {
            Assignment line = source.Set[k];
            if (line.DrawName is not null)
            {
                lanes.Supply(model.Graph.Uniform, thresholds.Draw(source.LineKeys[k], who, source.Occasions, uniforms));
                lanes.Changed(model.Graph.Uniform);
            }

            lanes.Assign(model.Variables[line.Variable].Input, lanes[line.Value]);
        }
    }

    /// <summary>An event, a transition or the start: what it sets, where it leads, and the addresses of its draws.</summary>
    private sealed record Source(Assignment[] Set, Branch[] To, long[] LineKeys, long DestinationKey, Buffer<int> Occasions);

    // The last branch with any share takes whoever rounding leaves over.
    private readonly struct Pick(Operand shares, double branch, double* left, double* picks) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V share = shares.At<V>(i), rest = V.Load(left + i);
            V.Store(picks + i, V.Select((rest > 0) & (share > 0), branch, V.Load(picks + i)));
            V.Store(left + i, rest - share);
        }
    }
}
