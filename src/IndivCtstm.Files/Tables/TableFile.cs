using System.Globalization;
using CsvHelper;

namespace IndivCtstm.Files;

/// <summary>Reads tables from files.</summary>
public static class TableFile
{
    /// <summary>Reads patients, a look-up table or PSA draws.</summary>
    public static Table Read(string path, string? sheet = null) => Read(InputBytes.Read(path, null), path, sheet);

    /// <summary>Reads a life table with the columns age, sex and rate.</summary>
    public static Table ReadLifeTable(string path, string? period = null) => ReadLifeTable(InputBytes.Read(path, null), path, period);

    internal static Table ReadLifeTable(byte[] bytes, string name, string? period = null) => Read(bytes, name, period);

    internal static Table Read(byte[] bytes, string name, string? sheet = null)
    {
        if (sheet is not null)
        {
            throw new ModelException(name, "only plain CSV can be read.");
        }

        using var csv = CsvReader.Create(TextDecoder.ToUtf8(bytes, name), new CsvReaderOptions { TrackLineNumbers = true });
        var rows = new List<(long Line, string[] Cells)>();
        while (csv.Read())
        {
            rows.Add((csv.LineNumber, csv.Current.ToArray()));
        }

        return new([.. csv.Headers.Select(Column)], rows.Count, name, row => $"{name}:{rows[row].Line}");

        TableColumn Column(string heading, int at)
        {
            string?[] texts = [.. rows.Select(row => row.Cells.ElementAtOrDefault(at) is { } text and not ("" or "NA") ? text : null)];
            double[] numbers = [.. texts.Select(text => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double x) ? x : double.NaN)];
            return new(heading, numbers.All(double.IsNaN) ? null : numbers, texts);
        }
    }
}
