using System.CommandLine;
using IndivCtstm.Cli.Flags;
using IndivCtstm.Faults;
using IndivCtstm.Files;
using IndivCtstm.Files.Fitting;
using IndivCtstm.Files.Output;
using IndivCtstm.Fitting;

namespace IndivCtstm.Cli.Fitting;

/// <summary>ctstm fit.</summary>
internal sealed class FitCommand(Terminal terminal)
{
    private readonly Argument<string> data =
        new("DATA") { Description = "A table with a row for each patient, or for each way out of each stay." };
    private readonly FitFlags flags = new();
    private readonly Option<string> sheet = Flag.Text("--sheet", "NAME", "The sheet, if DATA is a workbook with several.");
    private readonly Option<string> horizon =
        Flag.Text("--horizon", "YEARS", "The end of the extrapolations and the model. Default: eight times the follow-up, up to 40.");
    private readonly Option<string> folder = Flag.Out("The folder for the fits and the report. Without it, results are only printed.");
    private readonly Option<bool> noReport = Flag.Switch("--no-report", "Write no report.html.");

    public Command Create()
    {
        var command = new Subcommand(
            "fit",
            "Fit survival curves to trial data, ready for a model to use.",
            "ctstm fit trial.csv --unit months --covariates arm --out fits",
            "ctstm fit adtte.csv --unit days --where PARAMCD=OS --time AVAL --censored CNSR --by TRTP --knots 1,2 --out fits",
            "ctstm fit trial.csv --unit months --pfs pfs,progressed --os os,died --covariates \"arm + age\" --out fits") { data };
        Array.ForEach([.. flags.All, sheet, horizon, folder, noReport], command.Add);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        FittingOptions options = flags.Options(parsed);
        (string? path, double? years, bool report) =
            (parsed.Folder(folder), parsed.Number(horizon, Rule.Positive), !parsed.GetValue(noReport));
        SurvivalFits fits =
            SurvivalFits.Fit(TableFile.Read(parsed.GetValue(data)!, parsed.GetValue(sheet)), options, terminal.Cancellation);
        (string[] warnings, string[] models) = path is null ? ([.. fits.Warnings], [])
            : FitFiles.Write(fits, path, report, years, [.. parsed.Tokens.Select(token => token.Value)], terminal.Cancellation);

        terminal.Line($"{parsed.GetValue(data)}: {FitReport.Basis(fits)}");
        Array.ForEach([.. fits.Notes], terminal.Line);
        foreach (Endpoint endpoint in fits.Endpoints)
        {
            Print(endpoint, fits.Covariates.Arm?.Name);
        }

        if (fits.Fits is [{ Converged: true }])
        {
            terminal.Table("Coefficients, on flexsurv's scales", fits.Coefficients);
        }

        terminal.Line();
        if (fits.Fits.Count > 1)
        {
            terminal.Line("AIC measures the fit to the data, and says nothing of how a curve extrapolates.");
        }

        terminal.Line(path is null ? "Add --out DIR to save the fits, with a report."
            : $"The fits are in {path}{(report ? $"; open {Path.Combine(path, "report.html")}" : "")}");
        foreach (string model in models)
        {
            terminal.Line($"Add utilities and costs to a copy of {model}, or run it as it is: "
                + Shell.Line(["ctstm", "run", Shell.Path(Path.Combine(path!, model))]));
        }

        terminal.Warn(warnings);
    }

    private void Print(Endpoint endpoint, string? by)
    {
        foreach (var same in endpoint.Fits.GroupBy(fit => fit.Group))
        {
            string events = FitLog.Counted(same.First().Rows.Count(row => row.HasEvent), "event");
            string whose = string.Join(", ", new[] { endpoint.Name, same.Key is null ? "" : $"{by} {same.Key}" }.Where(part => part != ""));
            terminal.Table(
                whose == "" ? "Fits, lowest AIC first" : $"{whose}: {events}",
                ["fit", "parameters", "loglik", "aic", "bic", "remark"],
                same.OrderBy(fit => fit.Aic ?? double.PositiveInfinity).Select(fit =>
                    new object?[]
                    {
                        fit.Name, fit.ParameterCount, fit.LogLikelihood, fit.Aic, fit.Bic, fit.Converged ? null : "not fitted",
                    }));
        }
    }
}
