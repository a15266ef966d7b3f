using UPure.Imaging;

namespace UPure.Experiments;

/// <summary>What checking a job needs to know of its loaded data.</summary>
/// <param name="Shape">The images' shape.</param>
/// <param name="Classes">The class names in label order.</param>
/// <param name="TrainCounts">Training images in each class.</param>
/// <param name="Unlabeled">Further images in the pool, whose classes nobody knows.</param>
public sealed record DataFacts(ImageShape Shape, IReadOnlyList<string> Classes, IReadOnlyList<int> TrainCounts, int Unlabeled);
