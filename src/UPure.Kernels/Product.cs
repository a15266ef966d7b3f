using System.Runtime.CompilerServices;
using UPure.Imaging;
using static UPure.Imaging.MatrixProduct;

namespace UPure.Kernels;

/// <summary>A matrix in memory. Its columns come in panels, within which they are adjacent.</summary>
internal readonly unsafe struct Panels(float* start, nint rowStep, nint panelStep)
{
    public float* Start => start;

    public nint RowStep => rowStep;

    public nint PanelStep => panelStep;

    /// <summary>Row after row.</summary>
    public static Panels Rows(float* start, int columns) => new(start, columns, Product.PanelWidth(columns));

    /// <summary>Panel after panel, so that each stays in the first cache.</summary>
    public static Panels Packed(float* start, int rows, int columns) =>
        new(start, Product.PanelWidth(columns), rows * Product.PanelWidth(columns));
}

/// <summary>Small matrix products, for rows in fours and columns in sixteens.</summary>
internal static unsafe class Product
{
    public const int RowBlock = 4;

    public static int PanelWidth(int columns) => 2 * (IsWide(columns) ? WideLanes.Count : PortableLanes.Count);

    /// <summary>
    /// target[r, c] = Σ left[r·rowStep + d·depthStep] · right[d, c], or with <paramref name="add"/> that much more.
    /// </summary>
    public static void Multiply(
        float* left, nint rowStep, nint depthStep, Panels right, Panels target, int rows, int depth, int columns, bool add)
    {
        if (IsWide(columns))
        {
            Multiply<WideLanes>(left, rowStep, depthStep, right, target, rows, depth, columns, add);
        }
        else
        {
            Multiply<PortableLanes>(left, rowStep, depthStep, right, target, rows, depth, columns, add);
        }
    }

    private static bool IsWide(int columns) => WideLanes.IsSupported && columns % (2 * WideLanes.Count) == 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply<T>(
        float* left, nint rowStep, nint depthStep, Panels right, Panels target, int rows, int depth, int columns, bool add)
        where T : struct, ILanes<T>
    {
        // Twelve sums hide the multiplier's latency, and eight only just. Blocks of four rows take what those of six leave.
        int all = (rows + RowBlock - 1) / RowBlock * RowBlock, tall = all / 12 * 12;
        for (int panel = 0; panel < columns / (2 * T.Count); panel++)
        {
            float* b = right.Start + panel * right.PanelStep, c = target.Start + panel * target.PanelStep;
            Blocks<T, Six>(left, rowStep, depthStep, b, right.RowStep, c, target.RowStep, tall, depth, add);
            Blocks<T, Four>(
                left + tall * rowStep, rowStep, depthStep, b, right.RowStep, c + tall * target.RowStep, target.RowStep, all - tall,
                depth, add);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Blocks<T, THeight>(
        float* a, nint rowStep, nint depthStep, float* panel, nint rightStep, float* c, nint targetStep, int rows, int depth,
        bool add)
        where T : struct, ILanes<T>
        where THeight : struct
    {
        int height = typeof(THeight) == typeof(Six) ? 6 : 4;
        nint threeRows = 3 * rowStep, fiveRows = 5 * rowStep;
        for (float* end = panel + depth * rightStep; rows > 0; rows -= height, a += height * rowStep, c += height * targetStep)
        {
            T c00 = default, c01 = default, c10 = default, c11 = default, c20 = default, c21 = default;
            T c30 = default, c31 = default, c40 = default, c41 = default, c50 = default, c51 = default;
            float* b = panel, from = a;
            do
            {
                // An offset folds into the instruction; through LanesInMemory it would cost an addition and a register.
                T b0 = T.Load(in *b, 0), b1 = T.Load(in *b, T.Count);
                Accumulate(from[0], b0, b1, ref c00, ref c01);
                Accumulate(from[rowStep], b0, b1, ref c10, ref c11);
                Accumulate(from[2 * rowStep], b0, b1, ref c20, ref c21);
                Accumulate(from[threeRows], b0, b1, ref c30, ref c31);
                if (typeof(THeight) == typeof(Six))
                {
                    Accumulate(from[4 * rowStep], b0, b1, ref c40, ref c41);
                    Accumulate(from[fiveRows], b0, b1, ref c50, ref c51);
                }

                from += depthStep;
                b += rightStep;
            }
            while (b != end);

            Store(c, c00, c01, add);
            Store(c + targetStep, c10, c11, add);
            Store(c + 2 * targetStep, c20, c21, add);
            Store(c + 3 * targetStep, c30, c31, add);
            if (typeof(THeight) == typeof(Six))
            {
                Store(c + 4 * targetStep, c40, c41, add);
                Store(c + 5 * targetStep, c50, c51, add);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<T>(float* row, T first, T second, bool add)
        where T : struct, ILanes<T>
    {
        (add ? first + T.Load(in *row, 0) : first).Store(ref *row, 0);
        (add ? second + T.Load(in *row, T.Count) : second).Store(ref *row, T.Count);
    }

    private struct Four;

    private struct Six;
}
