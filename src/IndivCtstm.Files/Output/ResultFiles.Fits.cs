using IndivCtstm.Files.Output;

namespace IndivCtstm.Files;

public static partial class ResultFiles
{
    /// <summary>Saves fits' tables, their JSON, the report and, for multi-state data, the model files: all or nothing.</summary>
    /// <param name="fits">The fits.</param>
    /// <param name="folder">The folder. Earlier fits in it are replaced, and no other file is.</param>
    /// <param name="report">Whether to write report.html.</param>
    /// <param name="horizon">
    /// In years: the end of the extrapolations and of the models. By default eight times the follow-up, kept between 1 and 40, but
    /// at least 1.2 times the follow-up, and rounded up.
    /// </param>
    /// <param name="cancellation">Stops the work, and leaves the folder as it was.</param>
    /// <returns>The fits' warnings, and any about the model files.</returns>
    /// <exception cref="ModelException">A file of the user's is in the way, or the horizon is within the follow-up.</exception>
    public static IReadOnlyList<string> SaveFits(
        SurvivalFits fits, string folder, bool report = true, double? horizon = null, CancellationToken cancellation = default) =>
        FitFiles.Write(fits, folder, report, horizon, [], cancellation).Warnings;
}
