using System.Runtime.CompilerServices;
using IndivCtstm.Vectors;

namespace IndivCtstm.Expressions;

/// <summary><see cref="Arithmetic"/> over arrays. The result may overwrite an operand.</summary>
internal static unsafe class Elementwise
{
    public static double* Apply(Op op, Operand a, Operand b, double* to, int count) => Apply(op, a, b, b, to, count);

    [MethodImpl(Simd.Hot)]
    public static double* Apply(Op op, Operand a, Operand b, Operand c, double* to, int count)
    {
        switch (op)
        {
            case Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Min or Op.Max or Op.Negate:
                Simd.Run(new Basic(op, a, b, to), count);
                break;
            case Op.Exp:
                return Exp(a, to, count);
            case Op.Log:
                return Log(a, to, count);
            case Op.Less or Op.LessOrEqual or Op.Equal or Op.If:
                Simd.Run(new Choice(op, a, b, c, to), count);
                break;
            case Op.And or Op.Or or Op.Not or Op.NotEqual:
                Simd.Run(new Logic(op, a, b, to), count);
                break;
            case Op.Snap or Op.SnapToWhole or Op.Floor or Op.Abs or Op.Sqrt:
                Simd.Run(new Rounding(op, a, b, to), count);
                break;
            default:
                for (int i = 0; i < Simd.Padded(count); i++)
                {
                    to[i] = Arithmetic.Apply(op, a[i], b[i], c[i]);
                }

                break;
        }

        return to;
    }

    [MethodImpl(Simd.Inline)]
    public static double* Exp(Operand a, double* to, int count)
    {
        Simd.Run(new Exponentials(a, to), count);
        return to;
    }

    [MethodImpl(Simd.Inline)]
    public static double* Log(Operand a, double* to, int count)
    {
        Simd.Run(new Logarithms(a, to), count);
        return to;
    }

    /// <summary>
    /// As <see cref="Apply(Op, Operand, Operand, Operand, double*, int)"/>, but with powers and probabilities by exp and log.
    /// </summary>
    /// <remarks>That is several times as fast, and within 1e-13 relative. The result may not overwrite an operand.</remarks>
    [MethodImpl(Simd.Hot)]
    public static double* ApplyQuickly(Op op, Operand a, Operand b, Operand c, double* to, int count)
    {
        if (op is not (Op.Power or Op.RateToProb or Op.ProbToRate))
        {
            return Apply(op, a, b, c, to, count);
        }

        if (op == Op.Power && b.IsScalar && b[0] == 2)
        {
            return Apply(Op.Multiply, a, a, to, count);
        }

        // A base of 0 or less, or an infinite one, is left to the exact rule, as is anything else that gives no number.
        if (op == Op.Power)
        {
            Simd.Run(new Powers(a, b, Log(a, to, count)), count);
        }
        else
        {
            Simd.Run(new Chances(op, a, to), count);
        }

        int first = Simd.FirstOutside(to, count, double.NegativeInfinity, double.PositiveInfinity);
        for (int i = first; first >= 0 && i < Simd.Padded(count); i++)
        {
            to[i] = double.IsNaN(to[i]) ? Arithmetic.Apply(op, a[i], b[i]) : to[i];
        }

        return to;
    }

    private readonly struct Basic(Op op, Operand left, Operand right, double* to) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V a = left.At<V>(i), b = right.At<V>(i);
            V.Store(to + i, op == Op.Add ? a + b
                : op == Op.Subtract ? a - b
                : op == Op.Multiply ? a * b
                : op == Op.Divide ? a / b
                : op == Op.Negate ? -a
                : V.Select(V.Equal(a, a) & V.Equal(b, b), op == Op.Min ? V.Min(a, b) : V.Max(a, b), double.NaN));
        }
    }

    private readonly struct Exponentials(Operand a, double* to) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V> => V.Store(to + i, V.Exp(a.At<V>(i)));
    }

    private readonly struct Logarithms(Operand a, double* to) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V> => V.Store(to + i, V.Log(a.At<V>(i)));
    }

    private readonly struct Choice(Op op, Operand first, Operand second, Operand third, double* to) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V a = first.At<V>(i), b = second.At<V>(i);
            V value = op == Op.If
                ? V.Select(V.Equal(a, 0), third.At<V>(i), b)
                : V.Select(V.Equal(b, b), V.Select(op == Op.Less ? a < b : op == Op.Equal ? V.Equal(a, b) : a <= b, 1, 0), b);
            V.Store(to + i, V.Select(V.Equal(a, a), value, a));
        }
    }

    private readonly struct Logic(Op op, Operand left, Operand right, double* to) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V a = left.At<V>(i), b = right.At<V>(i), isFalse = V.Equal(a, 0);
            V second = V.Select(V.Equal(b, b), V.Select(V.Equal(b, op == Op.NotEqual ? a : 0), 0, 1), b);
            V value = op == Op.And ? V.Select(isFalse, 0, second)
                : op == Op.Or ? V.Select(isFalse, second, 1)
                : op == Op.Not ? V.Select(isFalse, 1, 0)
                : second;
            V.Store(to + i, V.Select(V.Equal(a, a), value, a));
        }
    }

    private readonly struct Rounding(Op op, Operand left, Operand right, double* to) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V a = left.At<V>(i), near = op == Op.Snap ? right.At<V>(i) : V.Floor(a + 0.5);
            V size = op == Op.Snap ? V.Min(V.Abs(a), V.Abs(near)) : V.Max(V.Abs(a), 1);
            V.Store(to + i, op == Op.Floor ? V.Floor(a)
                : op == Op.Abs ? V.Abs(a)
                : op == Op.Sqrt ? V.Sqrt(a)
                : V.Select((V.Abs(a - near) <= V.Min(size * Instant.Tolerance, Instant.Widest)) | ~V.Equal(near, near), near, a));
        }
    }

    // It overwrites the logarithms of the bases.
    private readonly struct Powers(Operand bases, Operand exponents, double* logs) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V a = bases.At<V>(i), b = exponents.At<V>(i), value = V.Select(V.Equal(b, 1), a, V.Exp(b * V.Load(logs + i)));
            V.Store(logs + i, V.Select((a > 0) & (a < double.PositiveInfinity), value, double.NaN));
        }
    }

    private readonly struct Chances(Op op, Operand given, double* to) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V>
        {
            V a = given.At<V>(i), value = op == Op.RateToProb ? -Elementary<V>.ExpM1(-a) : -Elementary<V>.Log1P(-a);
            V.Store(to + i, V.Select(V.Equal(a, 0), 0, V.Select((a > 0) & (a < double.PositiveInfinity), value, double.NaN)));
        }
    }
}
