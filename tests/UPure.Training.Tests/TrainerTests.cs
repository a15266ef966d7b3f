using UPure.Imaging;
using UPure.Plugins.Algorithms;
using UPure.Plugins.Models;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Training.Tests;

public class TrainerTests
{
    private static readonly ImageShape Shape = new(3, 8, 8);
    private static readonly TrainingSettings Settings = new(500, 4, 0.05, 0.9, 5e-4, 0.9, 2);

    [Fact]
    public void The_same_seed_gives_the_same_weights_and_another_seed_does_not()
    {
        Assert.Equal(WeightsAfter(20, seed: 1), WeightsAfter(20, seed: 1));
        Assert.NotEqual(WeightsAfter(20, seed: 1), WeightsAfter(20, seed: 2));
    }

    [Fact]
    public void The_threads_that_augment_do_not_change_the_weights()
    {
        Workers.Threads = 1;
        byte[] alone = WeightsAfter(10, seed: 1);
        Workers.Threads = 5;
        Assert.Equal(alone, WeightsAfter(10, seed: 1));
    }

    [Fact]
    public void As_many_tensors_live_at_step_500_as_at_step_10()
    {
        using var trainer = Start();
        long LiveAt(int step)
        {
            Train(trainer, step);
            trainer.TakeCurves();
            return Tensor.TotalCount;
        }

        GC.Collect();
        GC.WaitForPendingFinalizers();
        Assert.Equal(LiveAt(10), LiveAt(500));
    }

    [Fact]
    public void It_learns_classes_that_differ_in_brightness()
    {
        using var trainer = Start();
        Train(trainer, 150);
        var data = Data();

        var given = trainer.Result.Predict(data.Labeled.Images, data.Encoder, default).Select(prediction => prediction.Class);

        Assert.InRange(BackdoorMetrics.Of(data.Labeled.Labels, given)["ba"], 0.9, 1);
    }

    [Fact]
    public void Looking_at_the_result_midway_changes_nothing()
    {
        using var watched = Start(seed: 1);
        Train(watched, 5);
        watched.Result.Predict(Data().Pool, Data().Encoder, default);
        Train(watched, 10);

        Assert.Equal(WeightsAfter(10, seed: 1), Bytes(watched));
    }

    [Fact]
    public void A_checkpoint_restores_the_training_and_any_damage_to_it_is_noticed()
    {
        using var folder = new TempFolder();
        using var first = Start(seed: 1);
        Train(first, 7);
        using var saved = new MemoryStream();
        first.Save(saved, seconds: 3.5);
        byte[] bytes = saved.ToArray();

        var checkpoint = Checkpoint.Read(folder.Write("whole", bytes))!;
        using var second = Start(seed: 1);
        second.Restore(checkpoint);
        Train(second, 15);

        Assert.Equal((7, 1, 3.5), (checkpoint.Step, checkpoint.Threads, checkpoint.Seconds));
        Assert.Equal(WeightsAfter(15, seed: 1), Bytes(second));
        var random = new RandomStream(0);
        for (int trial = 0; trial < 100; trial++)
        {
            byte[] flipped = [.. bytes];
            flipped[random.Next(bytes.Length)] ^= (byte)(1 + random.Next(255));
            Assert.Null(Checkpoint.Read(folder.Write("flipped", flipped)));
            Assert.Null(Checkpoint.Read(folder.Write("cut", bytes[..(trial < 20 ? trial : random.Next(bytes.Length))])));
        }
    }

    [Fact]
    public void A_loss_that_is_no_number_is_reported_as_divergence()
    {
        using var trainer = Start(settings: Settings with { LearningRate = 1e30 });
        Train(trainer, 10);

        Assert.Contains("diverged", Assert.Throws<DivergedException>(trainer.TakeCurves).Message);
    }

    [Fact]
    public void A_model_file_that_is_cut_short_is_named()
    {
        using var folder = new TempFolder();
        byte[] whole = WeightsAfter(1, seed: 0);
        foreach (int length in new[] { 0, 5, 100, whole.Length - 1 })
        {
            string path = folder.Write("model", whole[..length]);
            Assert.Contains(
                $"{path} cannot be read as weights", Assert.Throws<InputException>(() => Networks().Load(path)).Message);
        }
    }

    private static Networks Networks() => new(new ConvNetModel(new(Width: 4)), Shape, 3, "cpu");

    private static Trainer Start(int seed = 0, TrainingSettings? settings = null) =>
        new(Networks(), new FlexMatch(new(Ratio: 2, Threshold: 0.5)), Data(), settings ?? Settings, new RandomStream(seed));

    private static TrainingData Data()
    {
        var images = new ImageSet(Shape, 60);
        var random = new RandomStream(0);
        for (int pixel = 0; pixel < images.Count * Shape.Size; pixel++)
        {
            images[pixel / Shape.Size][pixel % Shape.Size] = (byte)(pixel / Shape.Size % 3 * 80 + random.Next(60));
        }

        var labeled = new LabeledImages(images.Subset(Enumerable.Range(0, 30)), [.. Enumerable.Range(0, 30).Select(index => index % 3)]);
        return new(labeled, images, InputEncoder.For(images));
    }

    private static void Train(Trainer trainer, int until)
    {
        using var finalizers = new FinalizerHold();
        while (trainer.StepsDone < until)
        {
            trainer.Step();
        }
    }

    private static byte[] WeightsAfter(int steps, int seed)
    {
        using var trainer = Start(seed);
        Train(trainer, steps);
        return Bytes(trainer);
    }

    private static byte[] Bytes(Trainer trainer)
    {
        using var file = new MemoryStream();
        ModelFile.Write(file, trainer.Result, Data().Encoder);
        return file.ToArray();
    }
}
