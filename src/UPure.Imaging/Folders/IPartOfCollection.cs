namespace UPure.Imaging;

/// <summary>
/// The images of one shape in a collection of many shapes. What shows only in the collection as a whole is fitted to that.
/// </summary>
internal interface IPartOfCollection
{
    /// <summary>Fits once for all shapes.</summary>
    /// <param name="fit">Gets every image of the collection.</param>
    /// <param name="identity">A text that changes whenever the result does.</param>
    T FitToWhole<T>(Func<PictureSource, T> fit, Func<T, string> identity)
        where T : class;
}
