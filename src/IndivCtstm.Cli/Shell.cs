using System.Buffers;

namespace IndivCtstm.Cli;

/// <summary>Command lines that a shell reads back as the same words.</summary>
internal static class Shell
{
    private static readonly SearchValues<char> Plain =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=:,./");

    public static string Line(IEnumerable<string> words) => string.Join(' ', words.Select(Quote));

    /// <summary>A path that cannot be taken for a flag.</summary>
    public static string Path(string path) => path.StartsWith('-') ? "./" + path : path;

    // Windows means PowerShell here.
    private static string Quote(string word) => word.Length > 0 && !word.AsSpan().ContainsAnyExcept(Plain)
        ? word
        : $"'{word.Replace("'", OperatingSystem.IsWindows() ? "''" : @"'\''", StringComparison.Ordinal)}'";
}
