using System.Runtime.CompilerServices;
using IndivCtstm.Evaluation;
using IndivCtstm.Vectors;

namespace IndivCtstm.Engines.Exact;

/// <summary>
/// Times in a state between which a stay is smooth enough for a rule of low order. They close in on entry for a hazard that is
/// infinite there or very high, and on any narrow peak.
/// </summary>
internal sealed unsafe class DurationMesh
{
    private const int MostRounds = 80;
    private const int MostPoints = 8_192;
    private const int Rungs = 40;
    private readonly List<double> points = [];
    private readonly List<Piece> pieces = [];
    private readonly double[] slightMarks;
    private readonly double[] leastAhead = [];
    private double meanStay;

    /// <param name="work">The workspace.</param>
    /// <param name="batch">An empty batch to work in.</param>
    /// <param name="rules">The state.</param>
    /// <param name="entry">A time at which the state is entered.</param>
    /// <param name="rate">Stands for the hazards that do not run on time in the state.</param>
    public DurationMesh(Workspace work, HazardIntervals batch, StateRules rules, double entry, double rate)
    {
        (Marks, slightMarks, Entry) = (rules.Durations, rules.SlightDurations, entry);
        Exit[] curves = Array.FindAll(rules.Hazards, exit => HazardIntervals.IsByDuration(exit.Hazard!));
        double reach = Math.Min(work.Model.Horizon, rules.Longest);
        if ((curves.Length == 0 && rate == 0) || reach <= 0)
        {
            (Points, Levels) = (Marks, new double[Marks.Length]);
            return;
        }

        // A ladder of powers of 4, set off at each level so that no two levels share their luck.
        double rung = reach * Math.Pow(0.6, work.Resolution.Level % 3);
        for (int k = 0; k < Rungs; k++, rung /= 4)
        {
            points.Add(rung);
        }

        points.AddRange(Array.FindAll(Marks, mark => mark < reach));
        points.Add(reach);
        for (int round = 0, before = 0; round < MostRounds && points.Count != before && points.Count < MostPoints; round++)
        {
            Measure(batch, curves, entry, rate);
            if (round == 0)
            {
                DropLowRungs(work.Resolution);
                Measure(batch, curves, entry, rate);
            }

            before = points.Count;
            foreach (Piece piece in pieces)
            {
                if (IsRough(piece, work.Resolution) && piece.Width > 1e-12 * piece.Until)
                {
                    points.Add(piece.From > 0 ? Math.Sqrt(piece.From) * Math.Sqrt(piece.Until) : piece.Until / 4);
                }
            }
        }

        Measure(batch, curves, entry, rate);
        pieces.RemoveAll(piece => piece.Before > work.Resolution.HazardReach && Array.BinarySearch(Marks, piece.Until) < 0);
        (Points, Levels) = (new double[pieces.Count], new double[pieces.Count]);
        for (int k = 0; k < pieces.Count; k++)
        {
            (Points[k], Levels[k]) = (pieces[k].Until, pieces[k].Before + pieces[k].Hazard);
        }

        leastAhead = new double[pieces.Count];
        for (int k = pieces.Count - 1; k >= 0; k--)
        {
            leastAhead[k] = Math.Min(pieces[k].Width, k + 1 < pieces.Count ? leastAhead[k + 1] : double.MaxValue);
        }
    }

    /// <summary>The entry time that it was made for.</summary>
    public double Entry { get; }

    /// <summary>The times at which something jumps. They are among the points.</summary>
    public double[] Marks { get; }

    /// <summary>The times, rising.</summary>
    public double[] Points { get; }

    /// <summary>The cumulative hazard at each.</summary>
    public double[] Levels { get; }

    /// <summary>
    /// The span of entry times over which the rest of a stay is smooth, once it has lasted some time; 0 before the last mark.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public double Smoothness(double duration) => Marks.Length > 0 && duration <= Marks[^1] ? 0
        : leastAhead.Length == 0 ? double.PositiveInfinity
        : Math.Min(duration, leastAhead[Math.Min(Exposure.FirstAbove(Points, duration), leastAhead.Length - 1)]);

    /// <summary>The entry times at which to cut the rule that sums over entries, for their share of a cell's events.</summary>
    /// <param name="cell">The cell.</param>
    /// <param name="resolution">How closely to work.</param>
    /// <param name="cuts">Takes the times, rising. Both arrays need room for five times the points.</param>
    /// <param name="spans">Takes for each the width of a rule that can do without it; 0 if none can.</param>
    /// <returns>How many there are.</returns>
    [MethodImpl(Simd.Hot)]
    public int EntryCuts(TimeCell cell, Resolution resolution, double[] cuts, double[] spans)
    {
        // The points that need a cut, with their spans, are listed after the room for the cuts themselves.
        int room = (TimeCell.Parts + 1) * Points.Length, end = room, count = 0;
        double slight = 3e-3 * resolution.Tolerance * Math.Min(cell.Width, meanStay);
        for (int k = 0, mark = 0; k < Points.Length && Points[k] < cell.Until; k++)
        {
            bool isMark = mark < Marks.Length && Marks[mark] == Points[k], isLast = k == Points.Length - 1;
            mark += isMark ? 1 : 0;
            if (isMark || isLast || Points[k + 1] * Levels[k + 1] > slight)
            {
                double span = double.MinNative(
                    Points[k] - (k == 0 ? 0 : Points[k - 1]), isLast ? double.MaxValue : Points[k + 1] - Points[k]);
                span *= !isMark ? 1 : Array.BinarySearch(slightMarks, Points[k]) >= 0 ? 16 * resolution.Scale : 0;
                (cuts[end], spans[end]) = (Points[k], span);
                end++;
            }
        }

        // Each edge of the cell gives a rising list, and is merged with those before it from the top down.
        for (int part = 0; part <= TimeCell.Parts; part++)
        {
            double edge = cell.Start(part);
            int old = count - 1;
            count += end - room;
            for (int k = room, to = count - 1; k < end; to--)
            {
                bool isOld = old >= 0 && cuts[old] > edge - cuts[k];
                (cuts[to], spans[to]) = isOld ? (cuts[old], spans[old--]) : (edge - cuts[k], spans[k++]);
            }
        }

        return count;
    }

    private void Measure(HazardIntervals batch, Exit[] curves, double entry, double rate)
    {
        points.Sort();
        pieces.Clear();
        double level = 0;
        meanStay = 0;
        for (int k = 0; k < points.Count; k++)
        {
            if (k == 0 || points[k] > points[k - 1])
            {
                batch.Add(entry, k == 0 ? 0 : points[k - 1], points[k]);
            }

            if (batch.IsFull || (k == points.Count - 1 && batch.Count > 0))
            {
                batch.Begin();
                for (int way = 0; way < curves.Length; way++)
                {
                    batch.Include(way, curves[way].Hazard!, null, withinSteps: false);
                }

                for (int i = 0; i < batch.Count; i++)
                {
                    double change = 0, width = batch.Until[i] - batch.From[i], hazard = batch.Early[i] + batch.Late[i] + (rate * width);
                    for (int way = 0; way < curves.Length; way++)
                    {
                        change += Math.Abs(batch.LateOf(way)[i] - batch.EarlyOf(way)[i]);
                    }

                    pieces.Add(new(batch.From[i], batch.Until[i], level, hazard, change));
                    meanStay += Math.Exp(-level) * width / (1 + hazard);
                    level += hazard;
                }

                batch.Count = 0;
            }
        }
    }

    // Keeps the rungs from the highest below which nothing much happens.
    private void DropLowRungs(Resolution resolution)
    {
        int drop = 0;
        double change = 0;
        foreach (Piece piece in pieces)
        {
            change += piece.Change;
            double hazard = piece.Before + piece.Hazard;
            if ((Marks.Length > 0 && piece.Until > Marks[0])
                || IsRough(new(0, piece.Until, 0, hazard, Math.Min(3 * change, hazard)), resolution))
            {
                break;
            }

            drop = points.IndexOf(piece.Until);
        }

        points.RemoveRange(0, drop);
    }

    // The leading error of a stretch's extrapolated rule, in the shares of the exits or in the years.
    private bool IsRough(Piece piece, Resolution resolution)
    {
        if (piece.Before > resolution.HazardReach || piece.Hazard == 0)
        {
            return false;
        }

        double change = piece.Change / piece.Hazard, hazard = Math.Min(piece.Hazard, 1);
        double error = Math.Exp(-piece.Before) * change * hazard * Math.Max(hazard, piece.Width / meanStay)
            * Math.Max(change * change, hazard * hazard / 4);
        return piece.Hazard > resolution.HazardStep * (1 + (piece.Before / 4)) || error > 1e-4 * resolution.Tolerance;
    }

    /// <summary>From one point to the next: the cumulative hazard before it, that within it, and how much its halves differ.</summary>
    private sealed record Piece(double From, double Until, double Before, double Hazard, double Change)
    {
        public double Width => Until - From;
    }
}
