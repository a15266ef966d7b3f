using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Datasets;

/// <summary>CIFAR-100 (Krizhevsky, 2009) with its fine labels, binary or Python version.</summary>
[Dataset("cifar100")]
public sealed class Cifar100Dataset(DatasetOptions options) : IDataset
{
    private static readonly string[] Names =
    [
        "apple", "aquarium_fish", "baby", "bear", "beaver", "bed", "bee", "beetle", "bicycle", "bottle",
        "bowl", "boy", "bridge", "bus", "butterfly", "camel", "can", "castle", "caterpillar", "cattle",
        "chair", "chimpanzee", "clock", "cloud", "cockroach", "couch", "crab", "crocodile", "cup", "dinosaur",
        "dolphin", "elephant", "flatfish", "forest", "fox", "girl", "hamster", "house", "kangaroo", "keyboard",
        "lamp", "lawn_mower", "leopard", "lion", "lizard", "lobster", "man", "maple_tree", "motorcycle", "mountain",
        "mouse", "mushroom", "oak_tree", "orange", "orchid", "otter", "palm_tree", "pear", "pickup_truck", "pine_tree",
        "plain", "plate", "poppy", "porcupine", "possum", "rabbit", "raccoon", "ray", "road", "rocket",
        "rose", "sea", "seal", "shark", "shrew", "skunk", "skyscraper", "snail", "snake", "spider",
        "squirrel", "streetcar", "sunflower", "sweet_pepper", "table", "tank", "telephone", "television", "tiger", "tractor",
        "train", "trout", "tulip", "turtle", "wardrobe", "whale", "willow_tree", "wolf", "woman", "worm",
    ];

    private static readonly CifarBatch Batch = new(Names.Length, LabelBytes: 2, LabelKey: "fine_labels");

    private static readonly StandardSet Set = new(
        "cifar100",
        name => CifarBatch.Stem(name) is ("train" or "test") and var part ? part : null,
        [new("https://www.cs.toronto.edu/~kriz/", "cifar-100-binary.tar.gz", "03b5dce01913d631647c71ecec9e9cb8")])
    {
        Equivalents = ["cifar-100-binary", "cifar-100-python", "cifar-100-binary.tar.gz", "cifar-100-python.tar.gz"],
    };

    public ImageShape? Shape => CifarBatch.Shape;

    public IReadOnlyList<string> Classes => Names;

    public DatasetContent Load(PluginContext context)
    {
        var parts = Set.Read(options.Path, context, file => Batch.Read(file, context));
        return new(Names, parts["train"], parts["test"]);
    }
}
