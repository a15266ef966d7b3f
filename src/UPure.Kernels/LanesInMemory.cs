using System.Runtime.CompilerServices;
using UPure.Imaging;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace UPure.Kernels;

/// <summary>Lets the kernels, which hold pointers, write their formulas as expressions.</summary>
internal static unsafe class LanesInMemory
{
    [MethodImpl(AggressiveInlining)]
    public static T Load<T>(float* source)
        where T : struct, ILanes<T> => T.Load(in *source, 0);

    [MethodImpl(AggressiveInlining)]
    public static void Store<T>(this T lanes, float* target)
        where T : struct, ILanes<T> => lanes.Store(ref *target, 0);

    [MethodImpl(AggressiveInlining)]
    public static T PlusProduct<T>(this T sum, T left, T right)
        where T : struct, ILanes<T>
    {
        sum.AddProduct(left, right);
        return sum;
    }
}
