namespace System.Runtime.CompilerServices;

/// <summary>Records need this type, and the compiler's target framework lacks it.</summary>
internal static class IsExternalInit;
