using System.Globalization;
using IndivCtstm.Faults;
using IndivCtstm.Files.Reports;
using IndivCtstm.Fitting;
using IndivCtstm.Tabulation;

namespace IndivCtstm.Files.Fitting;

/// <summary>The part of the fitting report for one endpoint: the data, and then the fits, as NICE DSU TSD 14 asks.</summary>
internal sealed class EndpointSection(FitReport report, SurvivalFits fits, Endpoint endpoint, double horizonYears)
{
    private readonly Page page = report.Page;
    private readonly string unit = fits.Options.UnitName;
    private readonly double horizon = horizonYears * fits.Options.UnitsPerYear;
    private readonly ArmCurves[] arms = [.. endpoint.Arms(fits.Covariates.Arm).Select(arm => new ArmCurves(endpoint, arm.Name, arm.Rows))];

    private bool IsRelative => fits.Options.Background is not null;

    public void Write(int position)
    {
        var charts = new EndpointCharts(arms, unit, horizon);
        bool isAlone = endpoint.Name == "";
        page.Section($"data{Phrase.Number(position)}", isAlone ? "The data" : Page.Sentence(endpoint.Name),
            isAlone ? "Data" : Page.Sentence(endpoint.Name));
        if (endpoint.From is not null)
        {
            page.Note($"Time is since {(fits.Options.ClockForward ? "the start" : $"entering {endpoint.From}")}. Any other move out of the "
                + "state counts as censoring, so where there are several, survival here is not a share of patients.");
        }

        Data(charts);
        if (isAlone)
        {
            page.Section("fits", "How well each curve fits", "Fits");
        }

        Criteria();
        string averaged = (fits.Covariates.Variables.Any() ? " Each fit is averaged over the arm's patients." : "")
            + (arms.Any(arm => arm.First > 0) ? " Every curve is of those who survive until the first entry." : "")
            + (IsRelative
                ? " The fits are of relative survival and the excess hazard. The data include all deaths, so they should look worse." : "");
        report.Figure(charts.Fitted(), $"Each fit over the {charts.ObservedName} curve", $"Survival during follow-up.{averaged}");
        report.Figure(charts.Hazards(toHorizon: false), "Smoothed and fitted hazards",
            $"The smoothed hazard is events over time at risk under a kernel, until ten patients remain.{averaged}");
        if (isAlone)
        {
            page.Section("extrapolation", "Beyond the data", "Extrapolation");
        }

        report.Figure(charts.Extrapolated(), "Extrapolated survival",
            $"No fit is limited by the general population's mortality; a model can add that with a floor.{averaged}");
        report.Figure(charts.Hazards(toHorizon: true), "Extrapolated hazards", "A line ends when fewer than 1 in 10,000 are left.");
        Array.ForEach(arms, arm => Landmarks(arm, charts.ObservedName));
        if (isAlone)
        {
            page.Section("coefficients", "Coefficients", "Coefficients");
            Coefficients();
        }
    }

    private static string Fixed(double value, int digits) => value.ToString($"N{Phrase.Number(digits)}", CultureInfo.InvariantCulture);

    private static string Percent(double share) => Fixed(100 * share, 1) + "%";

    private static string Brief(double value) =>
        value is >= 1 and < 1e7 ? Fixed(value, value < 10 ? 2 : value < 1000 ? 1 : 0) : Display.Number(value);

    private void Data(EndpointCharts charts)
    {
        page.Table(
            "Events and follow-up", ["Arm", "Rows", "Events", $"Median ({unit})", $"Last time ({unit})"], arms.Select(arm => new TableRow(
            arm.Name,
            TableCell.Number(Phrase.Count(arm.Rows.Length)),
            TableCell.Number(Phrase.Count(arm.Rows.Count(row => row.HasEvent))),
            TableCell.Number(arm.Observed.Median is { } median ? Brief(median) : "not reached"),
            TableCell.Number(arm.Last, Brief))));
        report.Figure(charts.Observed(), $"{charts.ObservedName} curves", arms.Any(arm => arm.Observed.HasIntervals)
            ? "Events are known only within intervals, so there are no numbers at risk, log-rank test or Cox model."
            : $"With 95% intervals, and the numbers at risk{(fits.Options.Weights is null ? "" : " as sums of weights")} below.");
        report.Figure(charts.Straightened(), "Log-cumulative-hazard and related plots",
            "Straight lines suggest a Weibull, a log-logistic and a log-normal, from left to right. Parallel lines on the left suggest "
                + "proportional hazards.");
        page.Table(
            "Comparisons",
            ["Test", "Term", "Hazard ratio", "Chi-square", "Degrees of freedom", "p"],
            fits.Comparisons.Where(row => (row.Endpoint ?? "") == endpoint.Name).Select(row => new TableRow(
                Page.Sentence(row.TestName.Replace("cox", "Cox model", StringComparison.Ordinal)),
                row.Term,
                row.HazardRatio is { } ratio
                    ? TableCell.Number(Display.Number(ratio), $"{Display.Number(row.Lower!.Value)} to {Display.Number(row.Upper!.Value)}")
                    : TableCell.Number(null),
                TableCell.Number(Fixed(row.ChiSquare, 2)),
                TableCell.Number(Phrase.Number(row.DegreesOfFreedom)),
                TableCell.Number(row.P < 0.001 ? "< 0.001" : Fixed(row.P, 3)))),
            "Hazard ratios have 95% intervals. A small p for proportional hazards is evidence that the ratio changes with time; a large "
                + "one does not show that it is constant, least of all after follow-up."
                + (fits.Options.Weights is null ? ""
                    : " Weights count as numbers of patients, so intervals are too narrow if they are propensity weights.")
                + (IsRelative ? " These compare deaths from all causes." : ""));
    }

    private void Criteria() => page.Table(
        "AIC and BIC",
        ["Group", "Fit", "Coefficients", "Log-likelihood", "AIC", "Above the lowest", "BIC", "Remark"],
        from fit in endpoint.Fits
        group fit by fit.Group into same
        let lowest = same.Min(one => one.Aic)
        from fit in same.OrderBy(one => one.Aic ?? double.PositiveInfinity)
        select new TableRow(
            fit.Group ?? "",
            fit.Label,
            TableCell.Number(Phrase.Number(fit.ParameterCount)),
            TableCell.Number(fit.LogLikelihood, value => Fixed(value, 2)),
            TableCell.Number(fit.Aic, value => Fixed(value, 1)),
            TableCell.Number(fit.Aic - lowest, value => Fixed(value, 1)),
            TableCell.Number(fit.Bic, value => Fixed(value, 1)),
            !fit.Converged ? "not fitted; see the warnings" : fit.GoesNegative ? "its hazard goes negative" : "")
        {
            IsMarked = fit.Converged && fit.Aic == lowest,
        },
        "Lower is better, and differences under about 2 mean little. They measure the fit to the data, and say nothing of the time "
            + "after it.");

    private void Landmarks(ArmCurves arm, string observed)
    {
        double perYear = fits.Options.UnitsPerYear, first = arm.First / perYear;
        double[] years = first > 0.1 * horizonYears ? FitChart.Ticks(first * 1.01, horizonYears, 6)
            : [.. new[] { 0.25, 0.5, 1, 2, 3, 5, 10, 20, 40 }.Where(year => year > first && year <= horizonYears).TakeLast(6)];
        TableCell Time(double value) => TableCell.Number(double.IsFinite(value) ? Brief(value) : "infinite");
        TableRow data = new(
        [
            observed,
            .. years.Select(year => TableCell.Number(year * perYear <= arm.Last ? Percent(arm.Observed.Survival(year * perYear)) : null)),
            TableCell.Number(arm.Observed.Median, Brief),
            TableCell.Number(arm.Observed.HasIntervals ? null : arm.Observed.RestrictedMean(arm.Last), Brief),
            TableCell.Number(null),
            TableCell.Number(null),
        ]);
        page.Table(
            $"{(IsRelative ? "Relative survival" : "Survival")}, medians and means{(arms.Length > 1 ? $": {arm.Name}" : "")}",
            ["Fit", .. years.Select(year => $"{Phrase.Number(year)} year{(year == 1 ? "" : "s")}"), "Median", "Mean to end of data",
                $"Mean to {Phrase.Number(horizonYears)} years", "Mean"],
            arm.Fits.Select(one => new TableRow(
            [
                one.Fit.Label,
                .. years.Select(year => TableCell.Number(Percent(one.Curve.Survival(year * perYear)))),
                Time(one.Curve.Median(arm.Last)),
                Time(one.Curve.RestrictedMean(arm.Last)),
                Time(one.Curve.RestrictedMean(horizon)),
                one.Fit.GoesNegative ? TableCell.Number(null) : Time(one.Curve.Mean(arm.Last)),
            ])).Prepend(data with { IsMarked = true }),
            $"Medians and means are in {unit}, undiscounted. A mean is infinite where the curve levels off or its tail is too long."
                + (arm.First > 0 ? $" All are of those who survive until the first entry, at {Brief(arm.First)} {unit}." : ""));
    }

    private void Coefficients() => page.Table(
        "Estimates",
        ["Fit", "Coefficient", "Estimate", "Standard error", "95% interval"],
        endpoint.Fits.SelectMany(fit => fit.Coefficients.Select((one, k) => new TableRow(
            k == 0 ? fit.Name : "",
            one.Name,
            TableCell.Number(one.Estimate, Display.Number),
            TableCell.Number(one.Se, Display.Number),
            TableCell.Number(string.Join(
                " to ", new[] { -1, 1 }.Select(sign => Display.Number(one.Estimate + (sign * ArmTests.Z * one.Se)))))))),
        "On flexsurv's scales: a parameter that must be positive is its logarithm, and theta is the logit of the cured share.");
}
