namespace UPure.Detection;

/// <summary>A rectangle of pixels.</summary>
public readonly record struct Box(int Top, int Left, int Height, int Width)
{
    internal IEnumerable<(int Row, int Column)> Pixels
    {
        get
        {
            var (top, left, width) = (Top, Left, Width);
            return Enumerable.Range(0, Height * Width).Select(at => (top + at / width, left + at % width));
        }
    }

    /// <summary>The smallest that holds both.</summary>
    internal Box With(Box other)
    {
        int top = Math.Min(Top, other.Top), left = Math.Min(Left, other.Left);
        return new(
            top,
            left,
            Math.Max(Top + Height, other.Top + other.Height) - top,
            Math.Max(Left + Width, other.Left + other.Width) - left);
    }
}
