namespace UPure.Reporting;

/// <summary>Gives a defense one colour, in every chart and whichever jobs a filter keeps. No defense has the first.</summary>
internal sealed class Palette(IEnumerable<Setting> settings)
{
    private List<string> Defenses => field ??= [.. settings.OrderBy(setting => setting.IsDefended).Select(DefenseOf).Distinct()];

    public bool HasSeveral => Defenses.Count > 1;

    public int Of(Setting setting) => Defenses.IndexOf(DefenseOf(setting));

    private static string DefenseOf(Setting setting) =>
        string.Join('\0',
            setting.Params.Where(param => Setting.IsUnder(param.Key, "defense")).Select(param => $"{param.Key}={param.Value}"));
}
