using System.Buffers;
using System.Globalization;
using CsvHelper;

namespace IndivCtstm.Tabulation;

/// <summary>Writes CSV: full precision, LF line ends, the same in any locale.</summary>
internal static class Csv
{
    private static readonly SearchValues<char> Special = SearchValues.Create(",;\"\t\r\n");

    public static void Write(TextWriter writer, ICells table) =>
        Write(writer, Enumerable.Range(0, table.Count).Select(table.CellsOf).Prepend([.. table.Headings]));

    public static void Write(TextWriter writer, IEnumerable<object?[]> rows)
    {
        using var csv = CsvWriter.Create(writer, new CsvWriterOptions { NewLine = "\n" }, leaveOpen: true);

        // A cell is often the same as the one above it, and is then not formatted again.
        Field[] above = [];
        foreach (object?[] row in rows)
        {
            above = above.Length == row.Length ? above : new Field[row.Length];
            for (int k = 0; k < row.Length; k++)
            {
                Field field = above[k] = above[k] is { } known && Equals(known.Cell, row[k]) ? known : new(row[k]);
                csv.WriteField(field.Text, field.Quoting);
            }

            csv.EndRecord();
        }
    }

    /// <summary>Semicolons and tabs count, because a spreadsheet in another locale splits at them.</summary>
    public static bool NeedsQuotes(string text) => text.AsSpan().ContainsAny(Special) || text is [' ', ..] or [.., ' '];

    /// <summary>Text that a spreadsheet would take for a formula, with the apostrophe that stops it.</summary>
    public static string Inert(string text) =>
        text is ['\t' or '\r', ..] || text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;

    private sealed class Field(object? cell)
    {
        public object? Cell => cell;

        public string Text { get; } = cell switch
        {
            string text => Inert(text),
            double number => (number + 0.0).ToString(CultureInfo.InvariantCulture),
            _ => Display.Cell(cell),
        };

        public CsvQuoting Quoting { get; } = cell is string text && NeedsQuotes(text) ? CsvQuoting.Always : CsvQuoting.WhenNeeded;
    }
}
