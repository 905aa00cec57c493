using System.Runtime.CompilerServices;
using IndivCtstm.Expressions;
using IndivCtstm.Vectors;

namespace IndivCtstm.Families;

/// <summary>A cumulative hazard H and its inverse, over arrays. The result may overwrite the input.</summary>
/// <remarks>Cure fractions, hazard ratios and time units are families too, applied to another's H.</remarks>
internal abstract unsafe class Family
{
    /// <summary>H is capped here, so that differences and multiples of it stay finite.</summary>
    public const double Huge = 1e150;

    /// <summary>Whether it, or its copy for many lanes, keeps anything between calls, so that each thread needs its own.</summary>
    public bool KeepsState { get; protected init; }

    /// <summary>H(t); 0 for a time of 0 or less.</summary>
    public abstract void Cumulative(ReadOnlySpan<Operand> arguments, Operand time, double* to, int count);

    /// <summary>The first time at which H reaches a positive value; infinite, or past <see cref="Expr.Reach"/>, if it does not.</summary>
    public abstract void Inverse(ReadOnlySpan<Operand> arguments, Operand hazard, double* to, int count);

    public virtual Family ForOneThread() => this;

    /// <summary>A copy for one thread that may work from tables, which repay their making only over many lanes.</summary>
    public virtual Family ForManyLanes() => ForOneThread();
}

/// <summary>A family's two formulas, for a vector of lanes. They need only be right for positive, finite values.</summary>
internal interface IFormula
{
    /// <summary>Whether they take and give the logarithm of time. A sweep of its own for that is quicker than one long chain.</summary>
    static virtual bool IsOnLogTime => false;

    /// <summary>Given if log time has a location and a scale, so that it can be read from a <see cref="TabulatedFamily"/>.</summary>
    static virtual Placement? Placement => null;

    static abstract V Cumulative<V>(V t, Arguments<V> p)
        where V : struct, ILanes<V>;

    static abstract V Inverse<V>(V h, Arguments<V> p)
        where V : struct, ILanes<V>;
}

/// <summary>Which of the first three arguments are log time's location, its scale and 1 over that. Any others give its shape.</summary>
internal readonly record struct Placement(int Location, int Scale, int PerScale);

/// <summary>A family's arguments for one vector of lanes.</summary>
internal readonly unsafe struct Arguments<V>(Operand* operands, int count, nint lane)
    where V : struct, ILanes<V>
{
    public int Count => count;

    public V this[int k]
    {
        [MethodImpl(Simd.Inline)]
        get => operands[k].At<V>(lane);
    }
}

/// <summary>The family of a formula. It takes care of time 0, of "never" and of overflow, for all of them.</summary>
internal sealed unsafe class Family<TFormula> : Family
    where TFormula : struct, IFormula
{
    public static Family<TFormula> Instance { get; } = new() { KeepsState = TFormula.Placement is not null };

    public override Family ForManyLanes() => TFormula.Placement is { } placement ? new TabulatedFamily(this, placement) : this;

    [MethodImpl(Simd.Hot)]
    public override void Cumulative(ReadOnlySpan<Operand> arguments, Operand time, double* to, int count)
    {
        time = TFormula.IsOnLogTime ? Elementwise.Log(time, to, count) : time;
        fixed (Operand* p = arguments)
        {
            Simd.Run(new Forward(p, arguments.Length, time, to), count);
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void Inverse(ReadOnlySpan<Operand> arguments, Operand hazard, double* to, int count)
    {
        fixed (Operand* p = arguments)
        {
            Simd.Run(new Backward(p, arguments.Length, hazard, to), count);
        }

        if (TFormula.IsOnLogTime)
        {
            Elementwise.Exp(to, to, count);
        }
    }

    private readonly struct Forward(Operand* p, int length, Operand time, double* to) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V t = time.At<V>(i), begun = t > (TFormula.IsOnLogTime ? double.NegativeInfinity : 0);
            V h = TFormula.Cumulative(V.Select(begun, t, 1), new Arguments<V>(p, length, i));
            V.Store(to + i, V.Select(begun, V.Select(h > Huge, Huge, h), 0));
        }
    }

    private readonly struct Backward(Operand* p, int length, Operand hazard, double* to) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V h = hazard.At<V>(i), never = h > 10 * Huge;
            V t = TFormula.Inverse(V.Select(never | (h < 1e-300), V.Select(never, 1, 1e-300), h), new Arguments<V>(p, length, i));
            V.Store(to + i, V.Select(never, double.PositiveInfinity, t));
        }
    }
}
