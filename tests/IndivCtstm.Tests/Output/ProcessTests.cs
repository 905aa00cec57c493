using System.Diagnostics;
using IndivCtstm.Cli;

namespace IndivCtstm.Tests;

/// <summary>What only a process of its own can show: signals, kills and a disk that takes no more.</summary>
public sealed class ProcessTests : IDisposable
{
    private readonly TempFolder temp = new();
    private readonly string model;
    private readonly string[] earlier;

    public ProcessTests()
    {
        model = temp.Write("model.yaml", Ctstm.Simple);
        Ctstm.Run("run", model, "--out", Out, "--trajectories").Succeeded();
        earlier = Ctstm.Contents(Out);
    }

    private string Out => temp.At("out");

    public void Dispose() => temp.Dispose();

    [UnixFact]
    public void A_request_to_end_stops_a_run_and_leaves_earlier_results()
    {
        using Process child = StartEndlessRun();
        using (Process kill = Process.Start("sh", ["-c", $"kill -TERM {child.Id}"]))
        {
            kill.WaitForExit();
        }

        bool ended = child.WaitForExit(TimeSpan.FromMinutes(1));
        child.Kill();
        Assert.Equal((true, 1), (ended, child.ExitCode));
        Assert.Equal(earlier, Ctstm.Contents(Out));
    }

    [UnixFact]
    public void A_killed_run_leaves_earlier_results_and_a_free_folder_with_its_progress()
    {
        using Process child = StartEndlessRun();
        Ran second = Ctstm.Run("run", model, "--out", Out);
        child.Kill();
        child.WaitForExit();
        Assert.Equal((1, true), (second.Code, second.Error.Contains("another run is writing", StringComparison.Ordinal)));
        Assert.Equal(earlier, Ctstm.Contents(Out));
        Ctstm.Run("run", model, "--out", Out, "--resume").Refused("cannot be resumed", "samples is 1000, not 0");
        Ctstm.Run("run", model, "--out", Out).Succeeded();
        Assert.Equal(["files.json", "lock"], Directory.GetFileSystemEntries(Path.Combine(Out, ".ctstm")).Select(Path.GetFileName).Order());
    }

    [UnixFact]
    public void A_disk_that_takes_no_more_leaves_earlier_results()
    {
        // The runtime maps its own code through a file, which the limit would hit first.
        var start =
            new ProcessStartInfo("sh", ["-c", "trap '' XFSZ; ulimit -f 2000; exec dotnet \"$@\"", "sh", typeof(Commands).Assembly.Location,
            "run", model, "--out", Out, "--trajectories", "--patients", "100000"])
            { RedirectStandardError = true, Environment = { ["DOTNET_EnableWriteXorExecute"] = "0" } };
        using Process child = Process.Start(start)!;
        string error = child.StandardError.ReadToEnd();
        child.WaitForExit();
        Assert.Equal(1, child.ExitCode);
        Assert.Matches(@"^[^\n]*too large[^\n]*\n$", error);
        Assert.Equal(earlier, Ctstm.Contents(Out));
        Assert.Empty(Directory.GetDirectories(Path.Combine(Out, ".ctstm")));
    }

    // It returns once the run has saved some progress.
    private Process StartEndlessRun()
    {
        Process child = Ctstm.Start("run", model, "--out", Out, "--samples", "1000", "--patients", "1e9", "--threads", "1");
        while (!new DirectoryInfo(Path.Combine(Out, ".ctstm")).GetFiles("*.partial").Any(file => file.Length > 0))
        {
            if (child.WaitForExit(20))
            {
                Assert.Fail(child.StandardError.ReadToEnd());
            }
        }

        return child;
    }
}
