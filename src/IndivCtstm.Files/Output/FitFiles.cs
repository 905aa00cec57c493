using System.Text;
using IndivCtstm.Faults;
using IndivCtstm.Files.Fitting;
using IndivCtstm.Files.ModelFiles.Fits;
using IndivCtstm.Shards;
using IndivCtstm.Tabulation;

namespace IndivCtstm.Files.Output;

/// <summary>Writes fits to a folder, as <c>ctstm fit</c> does.</summary>
internal static class FitFiles
{
    private const string ReportFile = "report.html";

    public static (string[] Warnings, string[] Models) Write(
        SurvivalFits fits, string folder, bool report, double? horizon, string[] command, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(fits);
        ArgumentException.ThrowIfNullOrWhiteSpace(folder);
        double years = Horizon(fits, horizon);
        List<string> warnings = [.. fits.Warnings];
        FittedModelFile[] models = [.. FittedModelFile.Of(fits, years, warnings, cancellation)];
        (string Name, ICells Table)[] tables =
        [
            ("fits.csv", fits.Fits), ("coefficients.csv", fits.Coefficients), ("kaplan_meier.csv", fits.KaplanMeier),
            ("comparisons.csv", fits.Comparisons), ("aalen_johansen.csv", fits.StateShares),
        ];
        using ResultFolder files = ResultFolder.Open(folder, "fit", [FolderSwap.Marker], cancellation);
        foreach (var (name, table) in tables.Where(one => one.Table.Count > 0 || one.Name == "fits.csv"))
        {
            files.WriteCsv(name, table);
        }

        foreach (var (name, bytes) in fits.Fits.Where(fit => fit.Converged).Select(fit => (fit.File!, FitJson.Of(fit)))
            .Concat(models.Select(model => (model.Name, Encoding.UTF8.GetBytes(model.Text)))))
        {
            files.Write(name, stream => stream.Write(bytes));
        }

        if (report)
        {
            files.Write(ReportFile, stream => new FitReport(fits, years, models).Write(stream, warnings, cancellation));
        }

        byte[] record = Json.Object(json =>
        {
            json.WriteString("version", Release.Version);
            json.WriteTexts("command", command);
            json.WriteTexts("notes", fits.Notes);
            json.WriteTexts("warnings", warnings);
            json.WriteObjects("files", files.Written(), file =>
            {
                json.WriteString("path", file.Name);
                json.WriteString("sha256", file.Sha256);
            });
        });
        files.Write(FolderSwap.Marker, stream => stream.Write(record));
        files.Commit();
        return ([.. warnings], Array.ConvertAll(models, model => model.Name));
    }

    private static double Horizon(SurvivalFits fits, double? given)
    {
        double last = fits.Endpoints.SelectMany(endpoint => endpoint.Rows.Concat(endpoint.SinceStart))
            .Max(row => row.HasEvent ? row.Right : row.Left) / fits.Options.UnitsPerYear;
        double rough = Math.Max(1.2 * last, Math.Clamp(8 * last, 1, 40));
        FaultList.Refuse(given is null ? null
            : new Rule(last, 1e6, $"at least the follow-up, {Display.Number(last)} years").Fault("the horizon in years", given.Value));
        return given ?? (rough > 5 ? 5 * Math.Ceiling(rough / 5) : Math.Ceiling(rough));
    }
}
