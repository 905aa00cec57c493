using System.Runtime.CompilerServices;
using IndivCtstm.Planning;
using IndivCtstm.RandomNumbers;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Individual;

/// <summary>
/// A block's random numbers. Each patient has a unit exponential threshold for each risk, addressed by seed, sample, replicate,
/// patient, risk and occurrence. First thresholds are drawn when first needed, and serve every strategy.
/// </summary>
internal sealed unsafe class Thresholds(RunPlan plan, KernelPlan kernel, Block block, Arena arena)
{
    private readonly Risk[] risks = new Risk[kernel.Risks + (2 * plan.Compiled.Events.Length)];
    private readonly long[] eventKeys =
        [.. Enumerable.Range(kernel.Risks, 2 * plan.Compiled.Events.Length).Select(risk => KeyOf(kernel.NameOf(risk)!))];

    private readonly Buffer<uint> positions = arena.Take<uint>(kernel.BlockSize + Simd.Width);
    private readonly Buffer<double> firstDraws = arena.Take<double>(kernel.BlockSize + Simd.Width);
    private readonly Address root = Address.Of(plan.Settings.Seed).Then("patients");
    private (ulong Address, int First, int Count) drawnFor;
    private Address shared;
    private Address own;

    // Whether the next block may be this one in another strategy. If not, first thresholds are worn down where they are.
    private bool isShared;

    // Counts of the sets of first thresholds, and of the blocks simulated, which tell what a risk's arrays still hold.
    private long draw;
    private long turn;

    /// <summary>The part of an address that stands for a name.</summary>
    public static long KeyOf(string name) => (long)Address.Of(0).Then(name).Bits;

    public void Start(Unit unit)
    {
        shared = root.Then(unit.Sample).Then(unit.Replicate);
        own = plan.Settings.Sampling == Sampling.Independent ? shared.Then("strategy").Then(unit.Strategy) : shared;
        isShared = plan.Compiled.Strategies.Length > 1 && plan.Settings.Sampling != Sampling.Independent && unit.Count == block.Count;
        draw += isShared && drawnFor == (own.Bits, block.First, block.Count) ? 0 : 1;
        drawnFor = isShared ? (own.Bits, block.First, block.Count) : default;
        turn++;
    }

    /// <summary>Each patient's draw for the starting state.</summary>
    public double* ForStart(double* to) => Uniforms(kernel.Risks, own, to);

    /// <summary>Each patient's draw for a covariate: the same in every strategy, whatever the sampling.</summary>
    public double* ForCovariate(int covariate, double* to) => Uniforms(kernel.Risks + 1 + covariate, shared, to);

    /// <summary>What is left of each patient's threshold.</summary>
    [MethodImpl(Simd.Inline)]
    public double* Of(int risk) => risks[risk].ChangedIn == turn ? risks[risk].Left : First(risk);

    /// <summary>The same, to be changed.</summary>
    [MethodImpl(Simd.Hot)]
    public double* ToChange(int risk)
    {
        ref Risk one = ref risks[risk];
        if (one.ChangedIn != turn)
        {
            one.Copy = isShared && one.Copy is null ? arena.Take<double>(kernel.BlockSize) : one.Copy;
            one.Left = isShared ? Arrays.Copy(First(risk), one.Copy, block.Count) : First(risk);
            one.ChangedIn = turn;
        }

        return one.Left;
    }

    /// <summary>How many of each patient's thresholds have been used up.</summary>
    public int* Occurrences(int risk)
    {
        ref Risk one = ref risks[risk];
        if (one.CountedIn != turn)
        {
            one.Occurrences = one.Occurrences is null ? arena.Take<int>(kernel.BlockSize) : one.Occurrences;
            new Span<int>(one.Occurrences, block.Count).Clear();
            one.CountedIn = turn;
        }

        return one.Occurrences;
    }

    /// <summary>The address of a risk's later draws.</summary>
    public Address Later(int risk) => own.Then(risk < kernel.Risks ? long.MinValue + risk : ~eventKeys[risk - kernel.Risks]);

    /// <summary>A uniform draw for each of some patients: evenly spread on the first occasion, and pseudo-random on later ones.</summary>
    /// <param name="key">What it is for; see <see cref="KeyOf"/>.</param>
    /// <param name="who">The patients, padded.</param>
    /// <param name="occasions">For each patient of the block, which occasion this is, from 1; null if it is the first for all.</param>
    /// <param name="to">Takes the draws, with two vectors' room past the end.</param>
    [MethodImpl(Simd.Hot)]
    public double* Draw(long key, in Bucket who, int* occasions, double* to)
    {
        Address address = own.Then(key);
        long* patients = who.Patients;
        uint* all = block.Positions;
        int count = Simd.Padded(who.Count);
        bool anyFirst = occasions is null || DrawLater(address.Then(long.MinValue), patients, occasions, to, count);
        if (anyFirst)
        {
            uint* places = positions;
            for (int i = 0; i < count; i++)
            {
                places[i] = all[patients[i]];
            }

            double* firsts = Uniforms(places, count, 0, address, occasions is null ? to : firstDraws);
            for (int i = 0; i < count && occasions is not null; i++)
            {
                to[i] = occasions[patients[i]] == 1 ? firsts[i] : to[i];
            }
        }

        return to;
    }

    /// <summary>One of those draws: for a threshold at a positive occurrence, and for anything else at a negative one.</summary>
    [MethodImpl(Simd.Inline)]
    public double Uniform(Address later, long patient, int occurrence) =>
        later.Then(((long)occurrence << 32) | block.Positions[patient]).Uniform;

    /// <summary>Gives new thresholds to patients whose old ones are used up.</summary>
    [MethodImpl(Simd.Hot)]
    public void Redraw(int risk, in Bucket fired, double* scratch)
    {
        double* left = ToChange(risk);
        int* occurrences = Occurrences(risk);
        Address later = Later(risk);
        long* patients = fired.Patients;
        int count = fired.Count;
        for (int i = 0; i < count; i++)
        {
            occurrences[patients[i]]++;
        }

        DrawLater(later, patients, occurrences, scratch, count);
        Simd.Run(new ToExponential(scratch), count);
        for (int i = 0; i < count; i++)
        {
            left[patients[i]] = scratch[i];
        }
    }

    // Returns whether it is the first occasion for any of them.
    [MethodImpl(Simd.Apart)]
    private bool DrawLater(Address later, long* patients, int* occasions, double* to, nint count)
    {
        uint* all = block.Positions;
        long belowTwo = 0;
        for (nint i = 0; i < count; i++)
        {
            long patient = patients[i], occasion = occasions[patient];
            belowTwo |= occasion - 2;
            ((long*)to)[i] = (occasion << 32) | all[patient];
        }

        Simd.Pad(to, (int)count);
        later.Uniforms((long*)to, (int)count);
        return belowTwo < 0;
    }

    [MethodImpl(Simd.Hot)]
    private double* First(int risk)
    {
        ref Risk one = ref risks[risk];
        if (one.DrawnIn != draw)
        {
            double* to = one.First is null ? arena.Take<double>(kernel.BlockSize + Simd.Width) : one.First;
            one.First = risk < kernel.Risks ? Uniforms(risk, own, to) : Uniforms(0, own.Then(eventKeys[risk - kernel.Risks]), to);
            Simd.Run(new ToExponential(one.First), block.Count);
            one.DrawnIn = draw;
        }

        return one.First;
    }

    private double* Uniforms(int dimension, Address address, double* to) => Uniforms(block.Positions, block.Count, dimension, address, to);

    private double* Uniforms(uint* places, int count, int dimension, Address address, double* to)
    {
        if (plan.Settings.Sampling == Sampling.Sobol)
        {
            Sobol.Points(places, block.Bits, dimension, address, to, count);
        }
        else
        {
            Sobol.Hashes(places, dimension, address, to, count);
        }

        return to;
    }

    private struct Risk
    {
        public double* First;
        public double* Copy;
        public double* Left;
        public int* Occurrences;
        public long DrawnIn;
        public long ChangedIn;
        public long CountedIn;
    }

    private readonly struct ToExponential(double* values) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V> => V.Store(values + i, -V.Log(V.Load(values + i)));
    }
}
