namespace IndivCtstm.Tests;

/// <summary>
/// The reference for the kernel: one patient at a time, with a fresh draw for every transition in every stay, found by walking
/// through time. It has no inverse functions, no carried thresholds, no thinning and no closed-form values.
/// </summary>
internal static class PlainSimulator
{
    private const double Step = 0.05;

    public static List<PlainStay> Simulate(PlainModel model, Person person, int state, Random random)
    {
        var stays = new List<PlainStay>();
        for (double now = 0; state != model.Dead && stays is not [.., { Moved: false }];)
        {
            person.Enter(state, now);
            double oldAge = model.MaxAge - person.Age;
            var stay =
                oldAge < model.Horizon
                    ? new PlainStay(state, model.Dead, now, oldAge, true, null)
                    : new(state, state, now, model.Horizon, false, null);
            foreach (PlainTransition way in Enumerable.Reverse(model.Transitions).Where(way => way.From == state && way.Applies(person)))
            {
                double time = way.Fixed?.Invoke(person) ?? EventTime(way, person, now, stay.Stop, -Math.Log(1 - random.NextDouble()));
                stay = time >= now && time <= stay.Stop + 1e-10 ? new(state, way.To, now, Math.Min(time, stay.Stop), true, way.Name) : stay;
            }

            stays.Add(stay);
            (state, now) = (stay.To, stay.Stop);
        }

        return stays;
    }

    /// <summary>What some stays add to an outcome. The person must have no history yet.</summary>
    public static double Value(PlainModel model, PlainValues values, double force, Person person, List<PlainStay> stays)
    {
        double sum = 0;
        double OnEntry(int state) => (values.OnEntry.GetValueOrDefault(state)?.Of(person) ?? 0) * Math.Exp(-force * person.Entry);
        foreach (var (k, stay) in stays.Index())
        {
            person.Enter(stay.From, stay.Start);
            sum += OnEntry(stay.From) + (k == 0 ? values.AtStart?.Of(person) ?? 0 : 0);
            sum += values.PerYear.TryGetValue(stay.From, out PlainSchedule? perYear)
                ? Integral(perYear, values.Multiplier, force, person, stay)
                : 0;
            if (values.Payments.TryGetValue(stay.From, out var payments))
            {
                sum += Enumerable.Range(0, payments.Limit).Select(n => stay.Start + payments.First + (n * payments.Every))
                    .TakeWhile(time => time < stay.Stop * (1 - 1e-10)).Sum(time => payments.Value.Of(person) * Math.Exp(-force * time));
            }

            sum += stay.Moved
                ? (values.OnTransition.GetValueOrDefault((stay.From, stay.To))?.Of(person) ?? 0) * Math.Exp(-force * stay.Stop)
                : 0;
        }

        person.Enter(stays[^1].To, stays[^1].Stop);
        return sum + (stays[^1].To == model.Dead ? OnEntry(model.Dead) : 0);
    }

    private static double EventTime(PlainTransition way, Person person, double from, double until, double left)
    {
        double Between(double a, double b) => Math.Max(
            (way.Ratio?.At(person, (a + b) / 2) ?? 1) * (way.Hazard!(person, b) - way.Hazard(person, a)),
            way.Floor is null ? 0 : way.Floor(person, b) - way.Floor(person, a));
        double[] breaks = [.. way.Ratio?.Breaks(person) ?? []];
        for (double a = from, b; a < until; a = b)
        {
            b = breaks.Where(time => time > a).Append(way.Ratio is null && way.Floor is null ? until : Math.Min(a + Step, until)).Min();
            double used = Between(a, b);
            if (used < left)
            {
                left -= used;
                continue;
            }

            double low = a;
            for (int halving = 0; halving < 20; halving++)
            {
                (low, b) = Between(a, (low + b) / 2) < left ? ((low + b) / 2, b) : (low, (low + b) / 2);
            }

            return b;
        }

        return double.PositiveInfinity;
    }

    // Three-point Gauss between breaks, in stretches of at most two years: within 1e-9 for a line times a discount weight.
    private static double Integral(PlainSchedule value, PlainSchedule? multiplier, double force, Person person, PlainStay stay)
    {
        double[] edges = [.. value.Breaks(person).Concat(multiplier?.Breaks(person) ?? []).Concat([2, 4, 6, 8])
            .Where(time => time > stay.Start && time < stay.Stop).Append(stay.Start).Append(stay.Stop).Order()];
        double At(double time) => value.At(person, time) * (multiplier?.At(person, time) ?? 1) * Math.Exp(-force * time);
        double sum = 0;
        for (int k = 1; k < edges.Length; k++)
        {
            double half = (edges[k] - edges[k - 1]) / 2, middle = edges[k] - half, reach = half * Math.Sqrt(0.6);
            sum += half * ((5 * At(middle - reach)) + (8 * At(middle)) + (5 * At(middle + reach))) / 9;
        }

        return sum;
    }
}
