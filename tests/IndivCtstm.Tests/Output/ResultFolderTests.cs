using System.Text;
using IndivCtstm.Files.Output;

namespace IndivCtstm.Tests;

public sealed class ResultFolderTests : IDisposable
{
    private static readonly string[] Old = ["run.json", "a.csv", "kept.csv", "stale.csv", "sub/deep/b.csv"];
    private static readonly string[] New = ["run.json", "a.csv", "fresh/c.csv"];
    private readonly TempFolder temp = new();

    private string Out => temp.At("out");

    public void Dispose() => temp.Dispose();

    [Fact]
    public void A_new_set_replaces_all_of_the_old_and_nothing_else()
    {
        Commit(Out, Old, "old");
        temp.Write("out/notes.txt", "mine");
        Commit(Out, New, "new");
        Assert.Equal(["a.csv new", "fresh/c.csv new", "notes.txt mine", "run.json new"], Texts(Out));
        Assert.False(Directory.Exists(temp.At("out/sub")));
    }

    [Fact]
    public void A_swap_cut_short_at_any_step_shows_no_mix_and_is_recovered()
    {
        string[] before = [.. Old.Select(name => $"{name} old").Order(StringComparer.Ordinal)];
        string[] after = ["a.csv new", "fresh/c.csv new", "kept.csv old", "run.json new"];
        for (int done = 0, all = 1; done <= all; done++)
        {
            string path = temp.At($"cut{done}");
            Commit(path, Old, "old");
            var swap = new FolderSwap(path);
            Manifest earlier = Manifest.Read(swap.Current);
            WrittenFile Stage(string name)
            {
                Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(swap.Incoming, name))!);
                using var file = new StagedFile(name, Path.Combine(swap.Incoming, name), default);
                file.Write("new"u8);
                return file.Finish();
            }

            Action[] steps =
                [.. swap.Steps(earlier, new("run", [.. New.Select(Stage), earlier.Files.Single(file => file.Name == "kept.csv")]))];
            Array.ForEach(steps[..done], step => step());
            all = steps.Length;
            string[] seen = Texts(path);
            Assert.True(!seen.Except(before).Any() || !seen.Except(after).Any());
            Assert.Equal(seen.SequenceEqual(before) || seen.SequenceEqual(after), File.Exists(Path.Combine(path, "run.json")));

            ResultFolder.Recover(path);
            Assert.Equal(done == all ? after : before, Texts(path));
            Commit(path, ["run.json"], "later");
            Assert.Equal(["run.json later"], Texts(path));
        }
    }

    [Fact]
    public void A_swap_that_fails_half_way_is_undone()
    {
        Commit(Out, Old, "old");
        string[] before = Texts(Out);
        Directory.CreateDirectory(temp.At("out/z"));
        temp.Write("out/z/file", "mine");
        Assert.ThrowsAny<IOException>(() => Commit(Out, [.. New, "z/file/d.csv"], "new"));
        Assert.Equal([.. before, "z/file mine"], Texts(Out));
    }

    [Fact]
    public void A_file_that_cannot_be_moved_is_found_at_the_start_or_the_end_and_nothing_changes()
    {
        Commit(Out, Old, "old");
        string[] before = Texts(Out);
        using (var folder = ResultFolder.Open(Out, "run", New, [], MoveAllBut("a.csv"), default))
        {
            Array.ForEach(New, file => folder.Write(file, stream => stream.Write("new"u8)));
            using FileStream inExcel = File.Open(temp.At("out/a.csv"), FileMode.Open, FileAccess.Read, FileShare.Read);
            Assert.Contains("a.csv: this file cannot be", Assert.Throws<ModelException>(folder.Commit).Message, StringComparison.Ordinal);
        }

        using (File.Open(temp.At("out/a.csv"), FileMode.Open, FileAccess.Read, FileShare.Read))
        {
            Assert.Throws<ModelException>(() => ResultFolder.Open(Out, "run", New, [], MoveAllBut("a.csv"), default));
            ResultFolder.Open(Out, "run", [], ["a.csv"], MoveAllBut("a.csv"), default).Dispose();
        }

        Assert.Equal(before, Texts(Out));
        File.SetAttributes(temp.At("out/a.csv"), FileAttributes.ReadOnly);
        Commit(Out, New, "new");
        Assert.Contains("a.csv new", Texts(Out));
    }

    [Theory, InlineData("run.json"), InlineData("a.csv"), InlineData("b.csv")]
    public void A_file_that_sticks_only_during_the_swap_leaves_the_earlier_results_whole(string name)
    {
        Commit(Out, Old, "old");
        string[] before = Texts(Out);
        using (var folder = ResultFolder.Open(Out, "run", New, [], MoveAllBut(name), default))
        {
            Array.ForEach(New, file => folder.Write(file, stream => stream.Write("new"u8)));
            Assert.Contains($"{name}: this file cannot be", Assert.Throws<IOException>(folder.Commit).Message, StringComparison.Ordinal);
        }

        Assert.Equal(before, Texts(Out));
        Commit(Out, ["run.json"], "later");
        Assert.Equal(["run.json later"], Texts(Out));
    }

    [Theory, InlineData("outgoing"), InlineData("trial")]
    public void A_folder_is_recovered_when_a_file_was_copied_aside_and_not_removed(string aside)
    {
        Commit(Out, Old, "old");
        string[] before = Texts(Out);
        var swap = new FolderSwap(Out);
        Directory.CreateDirectory(swap.Incoming);
        temp.Write("out/.ctstm/incoming/run.json", "new");
        new Manifest("run", [new("run.json", 3, 0, "")]).Write(temp.At("out/.ctstm/next.json"));
        string to = Directory.CreateDirectory(Path.Combine(swap.Private, aside)).FullName;
        File.Move(temp.At("out/run.json"), Path.Combine(to, "run.json"));
        File.Copy(temp.At("out/a.csv"), Path.Combine(to, "a.csv"));
        ResultFolder.Recover(Out);
        Assert.Equal(before, Texts(Out));
        Assert.False(swap.IsUnderWay);
    }

    [Fact]
    public void A_failure_or_cancellation_while_writing_changes_nothing()
    {
        Commit(Out, Old, "old");
        string[] before = Directory.GetFileSystemEntries(Out, "*", SearchOption.AllDirectories), texts = Texts(Out);
        using var stop = new CancellationTokenSource();
        using (var folder = ResultFolder.Open(Out, "run", New, stop.Token))
        {
            folder.Write("a.csv", stream => stream.Write("new"u8));
            stop.Cancel();
            Assert.Throws<OperationCanceledException>(() => folder.Write("run.json", stream => stream.Write("new"u8)));
            Assert.Throws<OperationCanceledException>(folder.Commit);
        }

        Assert.Equal(before.Order(), Directory.GetFileSystemEntries(Out, "*", SearchOption.AllDirectories).Order());
        Assert.Equal(texts, Texts(Out));
    }

    [Theory]
    [InlineData("fresh", "did not write")]
    [InlineData("a.csv", "has been changed")]
    [InlineData("stale.csv", "has been changed")]
    public void A_file_of_the_users_in_the_way_is_refused_at_the_start_or_the_end(string name, string words)
    {
        Commit(Out, Old, "old");
        using (var folder = ResultFolder.Open(Out, "run", New))
        {
            Array.ForEach(New, file => folder.Write(file, stream => stream.Write("new"u8)));
            temp.Write("out/" + name, "mine");
            Assert.Contains(words, Assert.Throws<ModelException>(folder.Commit).Message, StringComparison.Ordinal);
        }

        Assert.Contains(words, Assert.Throws<ModelException>(() => ResultFolder.Open(Out, "run", New)).Message, StringComparison.Ordinal);
        Assert.Contains($"{name} mine", Texts(Out));
    }

    [Fact]
    public void A_file_with_another_time_is_ours_only_if_its_bytes_are()
    {
        Commit(Out, Old, "old");
        File.SetLastWriteTimeUtc(temp.At("out/a.csv"), DateTime.UnixEpoch);
        Commit(Out, New, "new");
        File.SetLastWriteTimeUtc(temp.Write("out/a.csv", "now"), DateTime.UnixEpoch);
        Assert.Throws<ModelException>(() => Commit(Out, New, "newer"));
    }

    [Theory]
    [InlineData("{")]
    [InlineData("""{"command": "run", "files": [{"name": "../outside", "bytes": 4, "modified": 0, "sha256": "HASH"}]}""")]
    public void A_damaged_manifest_lets_nothing_be_replaced(string manifest)
    {
        Commit(Out, Old, "old");
        temp.Write("out/.ctstm/files.json",
            manifest.Replace("HASH", WrittenFile.Hash(temp.Write("outside", "mine")), StringComparison.Ordinal));
        Assert.Throws<ModelException>(() => Commit(Out, New, "new"));
        Commit(Out, ["other.csv"], "new");
        Assert.Equal("mine", File.ReadAllText(temp.At("outside")));
    }

    [Fact]
    public void A_second_run_into_a_folder_is_refused_while_the_first_has_it()
    {
        using var first = ResultFolder.Open(Out, "run", New);
        first.Write("a.csv", stream => stream.Write("first"u8));
        Assert.Contains("another run", Assert.Throws<IOException>(() => Commit(Out, New, "second")).Message, StringComparison.Ordinal);
        first.Commit();
        Assert.Equal(["a.csv first"], Texts(Out));
    }

    [Fact]
    public void One_command_does_not_replace_the_results_of_another()
    {
        Commit(Out, Old, "old");
        Assert.Contains("\"ctstm run\"", Assert.Throws<ModelException>(() => ResultFolder.Open(Out, "other", ["x.csv"])).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void A_table_that_fails_on_its_own_thread_stops_the_whole_set()
    {
        Commit(Out, Old, "old");
        string[] before = Texts(Out);
        using (var folder = ResultFolder.Open(Out, "run", New))
        {
            folder.WriteCsv("a.csv", new ResultTable<int>([1, 2], new Tabulation.Column<int>("x", row =>
                row == 1 ? row : throw new IOException("full"))));
            folder.WriteCsv("fresh/c.csv", new ResultTable<int>([1], new Tabulation.Column<int>("x", row => row)));
            Assert.Equal("full", Assert.Throws<IOException>(folder.Commit).Message);
        }

        Assert.Equal(before, Texts(Out));
    }

    // The runtime does this with an immutable file: it cannot rename it, copies it, and cannot delete it.
    private static Action<string, string> MoveAllBut(string stuck) => (from, to) =>
    {
        File.Copy(from, to);
        File.Delete(Path.GetFileName(from) == stuck ? throw new UnauthorizedAccessException() : from);
    };

    private static void Commit(string path, string[] names, string text)
    {
        using var folder = ResultFolder.Open(path, "run", names);
        Array.ForEach(names, name => folder.Write(name, stream => stream.Write(Encoding.UTF8.GetBytes(text))));
        folder.Commit();
    }

    private static string[] Texts(string path) =>
        [.. Ctstm.Contents(path).Select(file => file.Split(' ')[0]).Select(name => $"{name} {File.ReadAllText(Path.Combine(path, name))}")];
}
