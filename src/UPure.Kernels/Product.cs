using System.Runtime.CompilerServices;
using UPure.Imaging;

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
        nint rightStep = right.RowStep, targetStep = target.RowStep, threeRows = 3 * rowStep;
        for (int panel = 0; panel < columns / (2 * T.Count); panel++)
        {
            float* a = left, c = target.Start + panel * target.PanelStep;
            for (int row = 0; row < rows; row += RowBlock, a += RowBlock * rowStep, c += RowBlock * targetStep)
            {
                T c00 = default, c01 = default, c10 = default, c11 = default;
                T c20 = default, c21 = default, c30 = default, c31 = default;
                float* b = right.Start + panel * right.PanelStep, end = b + depth * rightStep, from = a;
                do
                {
                    T b0 = T.Load(in *b, 0), b1 = T.Load(in *b, T.Count);
                    var factor = T.Repeat(from[0]);
                    c00 = T.MultiplyAdd(factor, b0, c00);
                    c01 = T.MultiplyAdd(factor, b1, c01);
                    factor = T.Repeat(from[rowStep]);
                    c10 = T.MultiplyAdd(factor, b0, c10);
                    c11 = T.MultiplyAdd(factor, b1, c11);
                    factor = T.Repeat(from[2 * rowStep]);
                    c20 = T.MultiplyAdd(factor, b0, c20);
                    c21 = T.MultiplyAdd(factor, b1, c21);
                    factor = T.Repeat(from[threeRows]);
                    c30 = T.MultiplyAdd(factor, b0, c30);
                    c31 = T.MultiplyAdd(factor, b1, c31);
                    from += depthStep;
                    b += rightStep;
                }
                while (b != end);

                Store(c, c00, c01, add);
                Store(c + targetStep, c10, c11, add);
                Store(c + 2 * targetStep, c20, c21, add);
                Store(c + 3 * targetStep, c30, c31, add);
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
}
