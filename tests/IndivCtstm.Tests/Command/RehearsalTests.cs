using IndivCtstm.Cli;

namespace IndivCtstm.Tests;

public sealed class RehearsalTests
{
    // A fault on the rehearsal's thread would end every command.
    [Fact]
    public void The_rehearsal_runs_to_its_end_and_goes_through_a_report()
    {
        using var files = new MemoryStream();
        Assert.Equal(Rehearsal.Run(null).Qalys("new").Mean, Rehearsal.Run(files).Qalys("new").Mean);
        Assert.Contains("</html>", System.Text.Encoding.UTF8.GetString(files.ToArray()), StringComparison.Ordinal);
    }
}
