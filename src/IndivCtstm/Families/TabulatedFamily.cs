using System.Runtime.CompilerServices;
using IndivCtstm.Expressions;
using IndivCtstm.Families.Special;
using IndivCtstm.Vectors;

namespace IndivCtstm.Families;

/// <summary>
/// A family with a location and a scale in log time, read from tables where all lanes have one shape. One table is log H at each
/// standardised log time, and the other is its inverse. Any lane that they do not cover gets the family's own formulas.
/// </summary>
internal sealed unsafe class TabulatedFamily(Family exact, Placement placement) : Family
{
    // The arguments before those of the shape.
    private const int Placing = 3;

    // Fewer lanes than this would not repay a table that the next call may have no use for.
    private const int LeastLanes = 24;
    private const int MostShapes = 64;

    private readonly Dictionary<double, Shape> shapes = [];
    private readonly Stack<Shape> spare = [];
    private double[] memory = [];

    [MethodImpl(Simd.Hot)]
    public override void Cumulative(ReadOnlySpan<Operand> arguments, Operand time, double* to, int count)
    {
        if (ShapeOf(arguments, count) is not { } shape)
        {
            exact.Cumulative(arguments, time, to, count);
            return;
        }

        double* at = Scratch(0), found = Scratch(1);
        Simd.Run(new Standardise(time, arguments[placement.Location], arguments[placement.PerScale], at), count);
        int missed = shape.LogHazards.Read(at, found, (long*)Scratch(2), count);
        Finish(arguments, time, Elementwise.Exp(found, missed < 0 ? to : found, count), missed, isInverse: false, to, count);
    }

    [MethodImpl(Simd.Hot)]
    public override void Inverse(ReadOnlySpan<Operand> arguments, Operand hazard, double* to, int count)
    {
        if (ShapeOf(arguments, count) is not { } shape)
        {
            exact.Inverse(arguments, hazard, to, count);
            return;
        }

        double* found = Scratch(1);
        int missed = shape.LogTimes.Read(Elementwise.Log(hazard, Scratch(0), count), found, (long*)Scratch(2), count);
        Arrays.MulAdd(found, arguments[placement.Scale], arguments[placement.Location], found, count);
        Finish(arguments, hazard, Elementwise.Exp(found, missed < 0 ? to : found, count), missed, isInverse: true, to, count);
    }

    [MethodImpl(Simd.Inline)]
    private void Finish(ReadOnlySpan<Operand> arguments, Operand given, double* found, int missed, bool isInverse, double* to, int count)
    {
        if (missed >= 0)
        {
            FillIn(arguments, given, found, missed, isInverse, count);
            Arrays.Copy(found, to, count);
        }
    }

    [MethodImpl(Simd.Apart)]
    private void FillIn(ReadOnlySpan<Operand> arguments, Operand given, double* found, int missed, bool isInverse, int count)
    {
        Span<Operand> own = stackalloc Operand[arguments.Length];
        double* values = Scratch(0);
        for (int first = missed & -Simd.Width; first < count; first += Simd.Width)
        {
            if (Simd.FirstOutside(found + first, Simd.Width, double.NegativeInfinity, double.PositiveInfinity) < 0)
            {
                continue;
            }

            for (int k = 0; k < own.Length; k++)
            {
                own[k] = arguments[k].From(first);
            }

            if (isInverse)
            {
                exact.Inverse(own, given.From(first), values, Simd.Width);
            }
            else
            {
                exact.Cumulative(own, given.From(first), values, Simd.Width);
            }

            for (int i = 0; i < Simd.Width; i++)
            {
                found[first + i] = double.IsNaN(found[first + i]) ? values[i] : found[first + i];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private Shape? ShapeOf(ReadOnlySpan<Operand> arguments, int count)
    {
        foreach (Operand argument in arguments[Placing..])
        {
            count = argument.IsScalar ? count : 0;
        }

        if (count < LeastLanes)
        {
            return null;
        }

        if (memory.Length < 3 * Simd.Padded(count))
        {
            memory = GC.AllocateArray<double>(3 * Simd.Padded(count), pinned: true);
        }

        double key = arguments.Length > Placing ? arguments[Placing][0] : 0;
        return shapes.TryGetValue(key, out Shape? known) && known.Is(arguments) ? known : NewShape(key, arguments);
    }

    private Shape NewShape(double key, ReadOnlySpan<Operand> arguments)
    {
        if (shapes.Count == MostShapes)
        {
            foreach (Shape old in shapes.Values)
            {
                spare.Push(old);
            }

            shapes.Clear();
        }

        Shape shape = shapes.TryGetValue(key, out Shape? other) || spare.TryPop(out other) ? other
            : new(exact, placement, arguments.Length);
        shape.Become(arguments);
        return shapes[key] = shape;
    }

    private double* Scratch(int which) => (double*)Unsafe.AsPointer(ref memory[which * (memory.Length / 3)]);

    /// <summary>The two tables of one shape.</summary>
    private sealed class Shape
    {
        private readonly Family exact;
        private readonly double[] standard;

        public Shape(Family exact, Placement placement, int arguments)
        {
            (this.exact, standard) = (exact, new double[arguments]);
            standard[placement.Scale] = standard[placement.PerScale] = 1;

            // Well within the bounds of the formulas themselves, of which the gamma's, with its shape, is the looser.
            LogHazards = new(-16, arguments > Placing ? 1e-11 : 2e-13, (points, count) => Solve(points, count, isInverse: false));
            LogTimes = new(-24, 2e-11, (points, count) => Solve(points, count, isInverse: true));
        }

        public PolynomialTable LogHazards { get; }

        public PolynomialTable LogTimes { get; }

        [MethodImpl(Simd.Inline)]
        public bool Is(ReadOnlySpan<Operand> arguments)
        {
            bool same = true;
            for (int k = Placing; k < standard.Length; k++)
            {
                same &= standard[k] == arguments[k][0];
            }

            return same;
        }

        public void Become(ReadOnlySpan<Operand> arguments)
        {
            for (int k = Placing; k < standard.Length; k++)
            {
                standard[k] = arguments[k][0];
            }

            LogHazards.Clear();
            LogTimes.Clear();
        }

        private void Solve(double* points, int count, bool isInverse)
        {
            double* cells = stackalloc double[standard.Length * Simd.Width];
            Span<Operand> arguments = stackalloc Operand[standard.Length];
            for (int k = 0; k < arguments.Length; k++)
            {
                arguments[k] = Operand.Scalar(cells + (k * Simd.Width), standard[k]);
            }

            Elementwise.Exp(points, points, count);
            if (isInverse)
            {
                exact.Inverse(arguments, points, points, count);
            }
            else
            {
                exact.Cumulative(arguments, points, points, count);
            }

            // Near its cap, or near underflow, a value is no longer that of a smooth function.
            for (int i = 0; i < count; i++)
            {
                points[i] = points[i] is > 1e-100 and < 1e100 ? points[i] : double.NaN;
            }

            Elementwise.Log(points, points, count);
        }
    }

    private readonly struct Standardise(Operand time, Operand location, Operand perScale, double* to) : IPass
    {
        [MethodImpl(Simd.Inline)]
        public void At<V>(nint i)
            where V : struct, ILanes<V> => V.Store(to + i, (V.Log(time.At<V>(i)) - location.At<V>(i)) * perScale.At<V>(i));
    }
}
