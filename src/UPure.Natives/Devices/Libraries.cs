using System.Runtime.InteropServices;

namespace UPure.Natives;

/// <summary>The system's libraries, whose names differ with how they were installed.</summary>
internal static class Libraries
{
    /// <summary>The first that loads, or 0.</summary>
    public static nint First(IEnumerable<string> names) =>
        names.Select(name => NativeLibrary.TryLoad(name, out nint library) ? library : 0).FirstOrDefault(found => found != 0);
}
