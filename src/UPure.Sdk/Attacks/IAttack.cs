using UPure.Imaging;

namespace UPure.Sdk;

/// <summary>A backdoor trigger. The host chooses the images, from the options <c>rate</c> and <c>target</c>.</summary>
public interface IAttack
{
    /// <summary>Makes the trigger that is put on the poisoned images and, to measure ASR, on the test images.</summary>
    /// <param name="shape">The images' shape.</param>
    /// <param name="random">For what is drawn once and shared by all images.</param>
    ImageEdit CreateTrigger(ImageShape shape, RandomStream random);
}
