using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace UPure.Imaging;

/// <summary>
/// Uninitialised working memory that starts on a cache line. Small requests come from a stack that each thread owns, so
/// they must end in reverse order, as <c>using</c> ensures. Large ones go back to the system at once.
/// </summary>
internal readonly unsafe ref struct Scratch<T>
    where T : unmanaged
{
    private readonly ScratchStack? stack;
    private readonly int previousTop;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Scratch(int length)
    {
        long bytes = ((long)length * sizeof(T) + ScratchStack.CacheLine - 1) & -ScratchStack.CacheLine;
        var owned = ScratchStack.OfThisThread;
        if (owned.Top + bytes > ScratchStack.Capacity)
        {
            Span = new(NativeMemory.AlignedAlloc((nuint)bytes, ScratchStack.CacheLine), length);
            return;
        }

        stack = owned;
        previousTop = owned.Top;
        Span = new(owned.Bottom + previousTop, length);
        owned.Top += (int)bytes;
    }

    public Span<T> Span { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Dispose()
    {
        if (stack is null)
        {
            NativeMemory.AlignedFree(Unsafe.AsPointer(ref MemoryMarshal.GetReference(Span)));
        }
        else
        {
            stack.Top = previousTop;
        }
    }
}

/// <summary>The memory behind one thread's small <see cref="Scratch{T}"/> requests.</summary>
internal sealed unsafe class ScratchStack
{
    public const int CacheLine = 64;
    public const int Capacity = 1 << 20;

    [ThreadStatic]
    private static ScratchStack? current;

    private readonly byte[] memory = GC.AllocateUninitializedArray<byte>(Capacity + CacheLine, pinned: true);

    public static ScratchStack OfThisThread => current ??= new();

    public byte* Bottom => (byte*)(((nint)Unsafe.AsPointer(ref memory[0]) + CacheLine - 1) & -CacheLine);

    public int Top { get; set; }
}
