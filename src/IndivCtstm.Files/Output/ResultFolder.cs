using System.Text;
using IndivCtstm.Faults;
using IndivCtstm.Shards;
using IndivCtstm.Tabulation;

namespace IndivCtstm.Files.Output;

/// <summary>Replaces the results in a folder with a new set, all or nothing, and touches no file that it did not write.</summary>
/// <remarks>Open it before the work begins, write the files, and commit. Disposing of it without a commit changes nothing.</remarks>
internal sealed class ResultFolder : IDisposable
{
    private readonly FolderSwap swap;
    private readonly FileStream claim;
    private readonly string kind;
    private readonly bool isNew;
    private readonly CancellationToken cancellation;
    private readonly Dictionary<string, StagedFile> staged = new(StringComparer.Ordinal);
    private readonly List<WrittenFile> kept = [];
    private Manifest earlier = Manifest.Empty;
    private Task behind = Task.CompletedTask;
    private volatile bool isAbandoned;

    private ResultFolder(string path, string kind, Action<string, string>? move, CancellationToken cancellation)
    {
        (Path, this.kind, this.cancellation, isNew) = (path, kind, cancellation, !Directory.Exists(path));
        swap = new FolderSwap(path, move);
        Create(swap.Private);
        string file = System.IO.Path.Combine(swap.Private, "lock");
        try
        {
            // The system lets go of this lock when the process ends, however it ends.
            claim = new FileStream(file, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException failure) when (File.Exists(file))
        {
            throw new IOException($"{path}: another run is writing to this folder; wait for it, or choose another folder.", failure);
        }
    }

    public string Path { get; }

    /// <summary>A folder for work in progress, which is no part of the results.</summary>
    public string Private => swap.Private;

    /// <summary>Claims a folder, and first undoes any swap that was cut short there.</summary>
    /// <param name="path">The folder. It is made if need be.</param>
    /// <param name="kind">The command whose results these are. One command never replaces another's.</param>
    /// <param name="names">The files that may be written, so that one in the way is found before the work is done.</param>
    /// <param name="cancellation">Stops any writing.</param>
    /// <exception cref="ModelException">A file of the user's is in the way, or an earlier result cannot be moved.</exception>
    /// <exception cref="IOException">Another run has the folder.</exception>
    public static ResultFolder Open(string path, string kind, IEnumerable<string> names, CancellationToken cancellation = default) =>
        Open(path, kind, names, [], null, cancellation);

    /// <summary>As the other, given the earlier files that may be kept where they are, and any other way to move a file.</summary>
    public static ResultFolder Open(
        string path, string kind, IEnumerable<string> names, string[] mayKeep, Action<string, string>? move, CancellationToken cancellation)
    {
        var folder = new ResultFolder(path, kind, move, cancellation);
        try
        {
            folder.swap.Recover();
            folder.earlier = Manifest.Read(folder.swap.Current);
            folder.RequireFree(names, mayKeep);
            return folder;
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    }

    /// <summary>Undoes a swap that was cut short in a folder, for a command that only reads it. It writes nothing otherwise.</summary>
    public static void Recover(string path)
    {
        if (new FolderSwap(path).IsUnderWay)
        {
            new ResultFolder(path, "", null, default).Dispose();
        }
    }

    /// <summary>Makes a folder that the user named.</summary>
    public static void Create(string path)
    {
        string? existing = path;
        while (!string.IsNullOrEmpty(existing) && !System.IO.Path.Exists(existing))
        {
            existing = System.IO.Path.GetDirectoryName(existing);
        }

        if (File.Exists(existing))
        {
            throw new ModelException(existing, "this is a file; results need a folder.");
        }

        try
        {
            Directory.CreateDirectory(path);
        }
        catch (UnauthorizedAccessException)
        {
            throw new ModelException(existing, "there is no permission to write here; choose another folder.");
        }
    }

    /// <summary>A new file, such as "summary.csv" or "charts/plane.svg", that stays open until the commit. Any thread may ask.</summary>
    public StagedFile CreateFile(string name)
    {
        if (!Manifest.IsInside(name))
        {
            throw new ArgumentException($"\"{name}\" is no name for a result file.", nameof(name));
        }

        lock (staged)
        {
            string file = System.IO.Path.Combine(swap.Incoming, name);
            Directory.CreateDirectory(System.IO.Path.GetDirectoryName(file)!);
            return staged[name] = new StagedFile(name, file, cancellation);
        }
    }

    public void Write(string name, Action<Stream> write)
    {
        StagedFile file = CreateFile(name);
        write(file);
        file.Finish();
    }

    /// <summary>Writes a table on another thread, after those before it. A failure shows when the files are listed or committed.</summary>
    public void WriteCsv(string name, ICells table)
    {
        if (!TableTap.Passes(name, table))
        {
            return;
        }

        StagedFile file = CreateFile(name);
        behind = behind.ContinueWith(
            before =>
            {
                before.GetAwaiter().GetResult();
                if (!isAbandoned)
                {
                    using (var writer = new StreamWriter(file, new UTF8Encoding(false), 1 << 15, leaveOpen: true))
                    {
                        Csv.Write(writer, table);
                    }

                    file.Finish();
                }
            },
            CancellationToken.None,
            TaskContinuationOptions.LongRunning,
            TaskScheduler.Default);
    }

    /// <summary>Whether the earlier set has a file, and it is still there.</summary>
    public bool Has(string name) => earlier.Files.Any(file => file.Name == name && file.IsIn(Path));

    /// <summary>Makes one of the earlier files a part of the new set as it stands.</summary>
    /// <returns>Whether there is such a file.</returns>
    public bool Keep(string name)
    {
        kept.AddRange(earlier.Files.Where(file => file.Name == name && file.IsIn(Path)));
        return kept.Exists(file => file.Name == name);
    }

    /// <summary>Closes the new files, and lists them with those that are kept.</summary>
    public WrittenFile[] Written()
    {
        behind.GetAwaiter().GetResult();
        return [.. staged.Values.Select(file => file.Finish()).Concat(kept).OrderBy(file => file.Name, StringComparer.Ordinal)];
    }

    /// <summary>Puts the new files in place, and removes the rest of the earlier set.</summary>
    public void Commit()
    {
        var next = new Manifest(kind, Written());
        RequireFree(staged.Keys, kept.Select(file => file.Name));
        cancellation.ThrowIfCancellationRequested();
        try
        {
            foreach (Action step in swap.Steps(earlier, next))
            {
                step();
            }
        }
        finally
        {
            swap.Recover();
        }
    }

    public void Dispose()
    {
        isAbandoned = true;
        behind.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        foreach (StagedFile file in staged.Values)
        {
            file.Abandon();
        }

        Cleanup.Try(swap.Recover);
        bool unused = false;
        Cleanup.Try(() => unused = Directory.GetFileSystemEntries(swap.Private).Length == 1);
        claim.Dispose();
        if (unused)
        {
            Cleanup.Try(() => File.Delete(claim.Name));
            Cleanup.EmptyFolder(swap.Private);
            if (isNew)
            {
                Cleanup.EmptyFolder(Path);
            }
        }
    }

    private void RequireFree(IEnumerable<string> names, IEnumerable<string> staying)
    {
        string At(string name) => System.IO.Path.Combine(Path, name);
        var faults = new FaultList();
        WrittenFile[] present = [.. earlier.Files.Where(file => System.IO.Path.Exists(At(file.Name)))];
        if (present.Length > 0 && earlier.Kind != kind)
        {
            throw new ModelException(
                Path, $"this folder holds the results of \"ctstm {earlier.Kind}\"; choose another, so that they are not lost.");
        }

        string[] leaving = [.. present.Select(file => file.Name).Except(staying)];
        foreach (string closed in leaving.Concat(names).Select(name => System.IO.Path.GetDirectoryName(name)!).Distinct()
            .Where(parent => Directory.Exists(At(parent)) && !swap.CanChange(parent)))
        {
            faults.Add(At(closed), "files cannot be added to this folder, or removed; take off its protection, or choose another.");
        }

        string[] stuck = [.. leaving.Where(name => File.Exists(At(name)) && !swap.CanMove(name))];
        Array.ForEach(stuck, name => faults.Add(At(name), FolderSwap.Stuck));
        foreach (WrittenFile file in present.Where(file => !stuck.Contains(file.Name) && !file.IsIn(Path)))
        {
            faults.Add(At(file.Name),
                "this file has been changed since ctstm wrote it, so it will not be replaced; move it, or choose another folder.");
        }

        foreach (string name in names.Except(present.Select(file => file.Name)))
        {
            string top = At(name.Split('/')[0]);
            if ((System.IO.Path.Exists(At(name)) ? At(name) : File.Exists(top) ? top : null) is { } foreign)
            {
                faults.Add(foreign, "ctstm did not write this, and will not overwrite it; move it, or choose another folder.");
            }
        }

        faults.ThrowIfAny();
    }
}
