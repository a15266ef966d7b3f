using System.Text;
using UPure.Plugins.Datasets;

namespace UPure.Datasets.Tests;

public class ListTests
{
    private const string Files = "train/001.png train/002.png train/003.png test/001.png test/002.png";
    private const string TestList = "file,label\n001.png,dog\n002.png,café\n";
    private const string Right = "001=café 002=dog 003=café | 001=dog 002=café";

    [Theory]
    [InlineData("train.csv", "file,label\n001.png,café\n002.png,dog\n003.png,café\n")]
    [InlineData("train.csv", "001.png,café\r002.png,dog\r003.png,cafe\u0301")]
    [InlineData("train.csv",
        "sep=;\r\nOur photos;;\r\n;;\r\nLabel;File Name;Note\r\ncafé;001.png;\"a;b\"\r\n;;\r\ndog;002.png;\r\ncafé;003.png;\r\n")]
    [InlineData("train.csv", ",id,breed\n0,001,café\n1,002,dog\n2,003,café\n")]
    [InlineData("train.csv", "\"\",\"image\",\"what\"\n\"1\",3,\"café\"\n\"2\",1,\"café\"\n\"3\",2,\"dog\"\n")]
    [InlineData(
        "train.csv", "path, class\nC:\\photos\\001.PNG, café \n.\\train\\002.png, \"dog\"\n/home/x/train/003.png,café\u00A0\n")]
    [InlineData("train.csv", "Datei;Tier\n001.png;café\n002.png;dog\nDatei;Tier\n003.png;café\n003.png;café\n")]
    [InlineData("train.tsv", "image\tlabel_id\tlabel\n001.png\t0\tcafé\n002.png\t1\tdog\n003.png\t0\tcafé\n")]
    [InlineData("train_list.txt", "# made by hand\ntrain/001.png café\ntrain/002.png  dog\ntrain/003.png café\n")]
    [InlineData("train/annotations.txt", "001.png\tcafé\t0\t3\t9\t9\n002.png\tdog\t1\t2\t8\t8\n003.png\tcafé\t0\t0\t5\t5\n")]
    [InlineData("train/_classes.csv", "filename, café, dog\n001.png, 1, 0\n002.png, 0, 1\n003.png, 1.0, 0.0\n")]
    [InlineData("train/metadata.jsonl", """
        {"file_name": "001.png", "label": "caf\u00e9"}
        {"label": "dog", "file_name": "002.png"}
        {"file_name": "003.png", "label": "café", "boxes": [1]}
        """)]
    [InlineData("train.json", """{ "001.png": "café", "002.png": "dog", "003.png": "café" }""")]
    public void A_list_is_read_as_people_save_it(string name, string text)
    {
        using var album = new Album(Files);
        album.Write("test.csv", TestList);
        album.Write("sample_submission.csv", "file,label\ntest/001.png,café\n");
        album.Write(name, text);
        var content = album.Load();
        Assert.Equal(Right, album.Show(content));
        Assert.Empty(content.Warnings);
        Assert.Equal(Right, album.Show(new FolderOptions(album.Pack("set.tgz"))));
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("iso-8859-1", false)]
    public void In_any_encoding(string name, bool marked)
    {
        using var album = new Album(Files);
        var encoding = Encoding.GetEncoding(name);
        album.Write("test.csv", TestList);
        album.Write("train.csv",
            [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("001.png,café\n002.png,dog\n003.png,café")]);
        Assert.Equal(Right, album.Show());
    }

    [Theory]
    [InlineData("all.csv", "file,label,split\n1.png,a,train\n2.png,b,train\n3.png,a,val\n4.png,b,val", null)]
    [InlineData("meta/train.txt", "a/1\nb/2", "a/3\nb/4")]
    [InlineData("meta/train.txt", "a/1.png 1\nb/2.png 0", "a/3.png 1\nb/4.png 0")]
    public void Lists_may_give_the_split(string name, string text, string? testList)
    {
        using var album = new Album("images/a/1.png images/b/2.png images/a/3.png images/b/4.png");
        album.Write(name, text);
        album.Write("meta/test.txt", testList ?? "");
        Assert.Equal("1=a 2=b | 3=a 4=b", album.Show());
    }

    [Fact]
    public void Tiny_ImageNet_is_tested_on_its_listed_validation_set()
    {
        using var album =
            new Album("train/a/images/1.JPEG train/b/images/2.JPEG val/images/3.JPEG val/images/4.JPEG test/images/3.JPEG");
        album.Write("train/a/a_boxes.txt", "1.JPEG\t0\t10\t63\t58\n");
        album.Write("val/val_annotations.txt", "3.JPEG\tb\t0\t32\t44\t62\n4.JPEG\ta\t52\t55\t57\t59\n");
        album.Write("words.txt", "a\tant\nb\tbee\n");
        var content = album.Load();
        Assert.Equal("1=a 2=b | 3=b 4=a", album.Show(content));
        Assert.Contains("'test' have no labels", Assert.Single(content.Warnings));
    }

    [Fact]
    public void A_listed_number_is_the_folder_of_that_number()
    {
        using var album = new Album("Final_Training/Images/00002/1.png Final_Training/Images/00016/2.png Final_Test/Images/3.png");
        album.Write("Final_Training/Images/00002/GT-00002.csv", "Filename;Width;ClassId\n1.png;29;2\n");
        album.Write("GT-final_test.csv", "Filename;Width;ClassId\n3.png;53;16\n");
        Assert.Equal("1=00002 2=00016 | 3=00016", album.Show());
    }

    [Fact]
    public void A_list_outranks_folders_that_only_divide_the_files_and_its_numbers_keep_their_order()
    {
        using var album = new Album("part1/a.png part1/b.png part2/c.png part2/d.png part2/e.png part2/f.png");
        album.Write("meta.csv", "image_id,age,dx\na,30,10.0\nb,41,2\nc,52,10\nd,63,2.0\ne,20,\nz,1,2\n");
        var content = album.Load();
        Assert.Equal(["2", "10"], content.Classes);
        Assert.Equal(["e", "f"], album.Names(content.Unlabeled!));
        Assert.Contains(content.Warnings, warning => warning.Contains("1 row for no image of the data set, from line 7 on: z"));
        Assert.Contains(content.Warnings, warning => warning.Contains("No label is given for 2 images"));
    }

    [Theory]
    [InlineData(
        "file,colour,kind\n001.png,red,café\n002.png,red,dog\n003.png,blue,café", "label_column to one of 'colour', 'kind'")]
    [InlineData("file,label\n001.png,café\n002.png,dog\n001.png,dog", "'café' in train.csv:2, but of 'dog' in train.csv:4")]
    [InlineData("file,café,dog\n001.png,1,1\n002.png,0,1", "train.csv:2: 001.png is of several classes")]
    [InlineData("file,label,split\n001.png,café,train\n002.png,dog,trian", "train.csv:3: 'trian' is no split")]
    [InlineData("file,label\nx.png,café\ny.png,dog", "No column of train.csv names images")]
    public void A_list_that_leaves_doubt_is_refused(string text, string cause)
    {
        using var album = new Album(Files);
        album.Write("train.csv", text);
        Assert.Contains(cause, album.Refusal());
    }

    [Fact]
    public void The_user_may_name_the_column_and_the_list()
    {
        using var album = new Album(Files);
        album.Write("old.csv", "file,kind\ntrain/001.png,dog\ntrain/002.png,dog\n");
        album.Write("train.csv", "file,label,kind\n001.png,x,café\n002.png,y,dog\n003.png,y,café");
        album.Write("test.csv", TestList.Replace("label", "kind"));
        Assert.Equal(Right, album.Show(new FolderOptions(LabelList: "t*.csv", LabelColumn: "Kind")));
    }

    [Fact]
    public void An_image_that_is_listed_for_training_and_for_the_test_is_refused()
    {
        using var album = new Album("1.png 2.png");
        album.Write("train.csv", "1.png,a\n2.png,b");
        album.Write("test.csv", "2.png,b");
        Assert.Contains("2.png is listed in both", album.Refusal());
    }
}
