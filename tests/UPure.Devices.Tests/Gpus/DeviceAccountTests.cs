using UPure.Imaging;

namespace UPure.Devices.Tests;

public class DeviceAccountTests
{
    private static readonly NvidiaDriver NoDriver = new(null, [], "NVIDIA's driver is not installed");
    private static readonly NvidiaDriver TwoGpus = new(new(11, 4), [new("T4"), new("T4", IsExclusive: true)]);
    private static readonly ImageProcessor[] BothEdit = [new("cuda:0", "T4"), new("cuda:1", "T4")];

    [Fact]
    public void Auto_takes_every_GPU_that_trains()
    {
        var (devices, notes) = Account(new(IsCuda: true, 2), TwoGpus, BothEdit).Choose("auto", DeviceWork.Training);

        Assert.Equal(["cuda:0", "cuda:1"], devices);
        Assert.Empty(notes);
    }

    [Fact]
    public void Auto_says_why_it_takes_the_CPU_unless_there_is_nothing_else()
    {
        Assert.Matches(@"cuda:0 \(T4\), cuda:1 \(T4\) go unused.*built for the CPU", Note(Account(new(IsCuda: false), TwoGpus, BothEdit)));
        Assert.Matches(@"go unused.*the driver's 11\.4", Note(Account(new(IsCuda: true), TwoGpus, BothEdit)));
        Assert.Matches("built for CUDA: NVIDIA's driver is not installed", Note(Account(new(IsCuda: true), NoDriver)));
        Assert.Matches(@"opencl:0 \(Radeon\) goes unused.*NVIDIA's", Note(Account(new(IsCuda: false), NoDriver, new ImageProcessor("opencl:0", "Radeon"))));
        Assert.Equal("", Note(Account(new(IsCuda: false), NoDriver, new ImageProcessor("opencl:0", "PoCL", IsGpu: false))));

        static string Note(DeviceAccount account)
        {
            var (devices, notes) = account.Choose("auto", DeviceWork.Training);
            Assert.Equal(["cpu"], devices);
            return string.Concat(notes);
        }
    }

    [Theory]
    [InlineData("opencl:0", "opencl:0 (Old) cannot edit images. It has OpenCL C 1.2.")]
    [InlineData("opencl:1", "generic address space")]
    [InlineData("cpu,cuda", "driver is not installed")]
    [InlineData("cuda:00", "There is no device 'cuda:00'")]
    [InlineData("auto,cpu", "There is no device 'auto'")]
    public void A_device_that_cannot_edit_is_refused_with_what_it_needs(string choice, string message)
    {
        var account = Account(new(IsCuda: false), NoDriver, new ImageProcessor("opencl:0", "Old", "It has OpenCL C 1.2."));

        Assert.Contains(message, Assert.Throws<InputException>(() => account.Choose(choice, DeviceWork.Images)).Message);
    }

    [Fact]
    public void A_GPU_that_allows_one_context_is_left_to_libtorch_if_that_can_use_it()
    {
        Assert.Equal(
            [true, false], BothEdit.Select(gpu => Account(new(IsCuda: true, 2), TwoGpus, BothEdit).EditsBesideTorch(gpu.Id)));
        Assert.True(Account(new(IsCuda: false), TwoGpus, BothEdit).EditsBesideTorch("cuda:1"));
    }

    [Fact]
    public void Nothing_is_asked_that_the_answer_does_not_need()
    {
        static T Never<T>() => throw new InvalidOperationException();

        Assert.Equal(["cpu"], new DeviceAccount(Never<TorchBuild>, Never<NvidiaDriver>, Never<ImageProcessor[]>).Choose("CPU",
            DeviceWork.Training).Devices);
        Assert.Equal(2,
            new DeviceAccount(Never<TorchBuild>, () => TwoGpus, () => BothEdit).Choose("auto", DeviceWork.Images).Devices.Count);
    }

    private static DeviceAccount Account(TorchBuild torch, NvidiaDriver driver, params ImageProcessor[] images) =>
        new(() => torch, () => driver, () => images);
}
