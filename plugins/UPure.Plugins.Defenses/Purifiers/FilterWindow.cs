using UPure.Sdk;

namespace UPure.Plugins.Defenses;

internal static class FilterWindow
{
    public const int MaxSize = 31;

    public static void Check(OptionCheck check, int size)
    {
        if (size % 2 == 0)
        {
            check.Fail("size", $"A window of {size} pixels has no middle. Use {size - 1} or {size + 1}.");
        }
    }
}
