using static System.FormattableString;

namespace UPure.Workspaces;

/// <summary>What was read, in words and as a table of the classes.</summary>
public static class DataAccount
{
    /// <summary>One job's whole account, as plain text.</summary>
    public static string Text(DataRecord data) =>
        string.Join('\n', [.. Lines([data], int.MaxValue), .. (data.Warnings ?? []).Select(text => $"warning: {text}"), ""]);

    /// <summary>Each data set once, with each split of its labels and each target. Warnings are left to the caller.</summary>
    /// <param name="records">Those of any number of jobs.</param>
    /// <param name="mostRows">The most classes to list.</param>
    public static IEnumerable<string> Lines(IEnumerable<DataRecord> records, int mostRows) =>
        records.GroupBy(data => data.Digest).SelectMany(same => Details([.. same], mostRows).Select(line => $"  {line}")
            .Prepend(Headline(same.First())));

    /// <summary>Such as <c>folder: 60 training and 15 test images in 3 classes, 16×16 colour</c>.</summary>
    public static string Headline(DataRecord data) =>
        Invariant($"{data.Name}: {data.Train:N0} training")
        + (data.Unlabeled > 0 ? Invariant($", {data.Unlabeled:N0} unlabeled") : "")
        + Invariant($" and {data.Test:N0} test images in {data.Classes.Count} classes")
        + (data.Shape is [var channels, var height, var width]
            ? $", {width}×{height} {(channels == 1 ? "grey" : "colour")}"
            : "");

    private static IEnumerable<string> Details(List<DataRecord> same, int mostRows)
    {
        var data = same[0];
        var splits = same.Select(job => job.LabeledCounts).OfType<IReadOnlyList<int>>()
            .DistinctBy(counts => string.Join(' ', counts));
        return
        [
            .. data is { TrainCounts: { } train, TestCounts: { } test }
                ? Table(data.Classes, [("train", train), .. splits.Select(split => ("labeled", split)), ("test", test)], mostRows)
                : [],
            .. same.SelectMany(job => job.Notes ?? []).Distinct(),
            .. same.Select(job => job.Target).OfType<string>().Distinct()
                .Select(name => $"The attack's target is the class '{name}', number {data.Classes.ToList().IndexOf(name)}."),
        ];
    }

    private static IEnumerable<string> Table(
        IReadOnlyList<string> classes, List<(string Title, IReadOnlyList<int> Counts)> columns, int mostRows)
    {
        var shown = Enumerable.Range(0, Math.Min(classes.Count, mostRows)).ToList();
        string[] Row(string number, string name, Func<IReadOnlyList<int>, int> count) =>
            [number, name, .. columns.Select(column => Invariant($"{count(column.Counts):N0}"))];

        List<string[]> rows =
        [
            ["", "class", .. columns.Select(column => column.Title)],
            .. shown.Select(label => Row(Invariant($"{label}"), classes[label], counts => counts[label])),
            .. shown.Count < classes.Count
                ? [Row("", Invariant($"{classes.Count - shown.Count} more"), counts => counts.Skip(shown.Count).Sum())]
                : Array.Empty<string[]>(),
            Row("", "in all", counts => counts.Sum()),
        ];
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        return rows.Select(row => string.Join(
            "  ", row.Select((cell, column) => column == 1 ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]))));
    }
}
