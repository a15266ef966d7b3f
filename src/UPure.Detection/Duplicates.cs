namespace UPure.Detection;

/// <summary>Reports the copies in a pool, which share everything and are no trigger.</summary>
internal static class Duplicates
{
    public static IEnumerable<Finding> In(View view)
    {
        int[] sizes = new int[view.Count];
        Array.ForEach(view.Families, family => sizes[family]++);
        int[] copies =
        [
            .. Enumerable.Range(0, view.Count)
                .Where(place => sizes[view.Families[place]] > 1)
                .OrderByDescending(place => (sizes[view.Families[place]], view.Families[place])),
        ];
        if (copies.Length > 0)
        {
            int pictures = sizes.Count(size => size > 1);
            string description = pictures == 1 ? "copies of one picture" : $"copies of {pictures:N0} pictures";
            yield return new("duplicates", FindingKind.Duplicates, description, view[copies[0]])
            {
                Size = view.Size,
                Images = [.. copies.Select(place => view.Images[place])],
            };
        }
    }
}
