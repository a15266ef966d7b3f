using UPure.Imaging;
using UPure.Plugins.Datasets;
using UPure.Sdk;

namespace UPure.Datasets.Tests;

public sealed class GtsrbTests(Samples samples)
{
    [Theory]
    [InlineData("plain")]
    [InlineData("plain/GTSRB/..")]
    [InlineData("zipped")]
    [InlineData("zipped/GTSRB_Final_Test_GT.zip")]
    public void The_published_files_give_pillows_signs_in_the_order_of_their_names(string path)
    {
        var content = Load(samples[$"gtsrb/{path}"]);

        var all = content.Train.Images.Concat(content.Test.Images);
        Assert.Equal([0, 0, 7, 42, 16, 1], content.Train.Labels.Concat(content.Test.Labels));
        Assert.Equal(
            File.ReadAllBytes(samples["gtsrb/expected.bin"]),
            Enumerable.Range(0, all.Count).SelectMany(index => all[index].ToArray()),
            (one, other) => Math.Abs(one - other) <= 1);
        Assert.Contains("has 4 training and 2 test images", Assert.Single(content.Warnings));
    }

    [Theory]
    [InlineData("\uFEFFClassId,Filename\r\n1,00001.ppm\r\n\r\n16,00000.PPM\r\n", null)]
    [InlineData("Filename;Width\n00000.ppm;3\n00001.ppm;3", "has no column ClassId")]
    [InlineData("Filename;ClassId\n00000.ppm;16", "must have one row for 00001.ppm")]
    [InlineData("Filename;ClassId\n00000.ppm;16\n00001.ppm;43", "GT-final_test.csv:3: '43' is none of GTSRB's classes")]
    public void The_test_labels_are_read_as_a_spreadsheet_saves_them_or_refused(string list, string? cause)
    {
        using var folder = new TempFolder();
        string copy = samples.CopyTo("gtsrb/plain", folder["copy"]);
        folder.Write("copy/GT-final_test.csv", list);

        if (cause is null)
        {
            Assert.Equal([16, 1], Load(copy).Test.Labels);
        }
        else
        {
            Assert.Contains(cause, Assert.Throws<InputException>(() => Load(copy)).Message);
        }
    }

    [Fact]
    public void A_missing_part_is_named() => Assert.Contains(
        "holds neither GTSRB_Final_Test_GT.zip nor", Assert.Throws<InputException>(() => Load(samples["gtsrb/plain/GTSRB"])).Message);

    [Fact]
    public void Foreign_photographs_make_up_their_share_of_the_pool()
    {
        var content = new GtsrbDataset(new(samples["gtsrb/plain"], Foreign: 0.2, samples["cifar10/binary"])).Load(new());

        Samples.AssertImages(content.Unlabeled!, first: 0, count: 1);
    }

    private static DatasetContent Load(string path) => new GtsrbDataset(new(path)).Load(new());
}
