namespace UPure.Exchange.Tests;

/// <summary>Attacks, triggers and networks that come as files.</summary>
public sealed class FileTests : IDisposable
{
    private const string Data = "base:\n  dataset: { use: shapes, train: 60, test: 20, labels: 20, size: 16 }\n";

    private readonly Lab lab = new();

    public void Dispose() => lab.Dispose();

    [Fact]
    public void A_faulty_attack_is_refused_before_any_job()
    {
        lab.RunPython("-c", """
            import numpy as np
            good = dict(indices=[5, 3], images=np.zeros((2, 16, 16, 3), 'u1'), test_images=np.zeros((18, 3, 16, 16), 'f4'), target=1)
            for name, change in dict(good={}, twice=dict(indices=[3, 3]), far=dict(indices=[3, 60]), small=dict(images=np.zeros((2, 8, 8, 3)))).items():
                np.savez_compressed(name, **good | change)
            np.savez('lacking', x=[1])
            """);
        lab.Folder.Write("text.npz", "no zip");
        lab.Folder.Write("e.yaml", Data + "  attack: { use: files, path: good.npz }");

        Assert.All(
            [("twice", "holds 3 twice"), ("far", "from 0 to 59"), ("small", "must have (2, 16, 16, 3)"),
                ("lacking", "no array 'indices', only x"), ("text", "text.npz is damaged")],
            ((string Name, string Message) fault) =>
                Assert.Contains(fault.Message, lab.Run("run", "e.yaml", $"attack.path={fault.Name}.npz").Expect(2).Error));
        Assert.Contains("aims at class 1", lab.Run("run", "e.yaml").Expect().Error);
    }

    [Fact]
    public void A_trigger_as_large_as_the_image_is_warned_of_and_takes_a_mask()
    {
        lab.RunPython("-c", """
            import numpy as np
            trigger = np.zeros((3, 16, 16), 'f4')
            trigger[:, -3:, -3:] = 1
            np.save('trigger', trigger)
            np.save('mask', trigger[0].T > 0)
            """);
        lab.Folder.Write("e.yaml", Data + """
              attack.rate: 5%
            matrix:
              attack:
                - { use: badnets, size: 3 }
                - { use: badnets, image: trigger.npy, mask: mask.npy }
                - { use: badnets, image: trigger.npy, black: transparent }
            """);

        Assert.DoesNotContain("covers", lab.Run("run", "e.yaml").Expect().Error);
        Assert.Single(lab.Jobs().Select(job => job.Metrics["attack.psnr"]).Distinct());
        Assert.Contains("trigger.npy covers 100% of each image",
            lab.Run("run", "e.yaml", "attack={use: badnets, image: trigger.npy}").Expect().Error);
    }

    [Fact]
    public void TorchScript_that_libtorch_cannot_compile_is_an_error()
    {
        lab.RunPython("-c", """
            import torch, zipfile
            torch.jit.trace(torch.nn.ReLU(), torch.ones(1)).save('old.pt')
            with zipfile.ZipFile('old.pt') as old, zipfile.ZipFile('new.pt', 'w') as new:
                for name in old.namelist():
                    new.writestr(name, old.read(name).replace(b'torch.relu(', b'torch.newer_relu(') if name.endswith('.py') else old.read(name))
            """);
        lab.Folder.Write("e.yaml", Data + "  defense: gaussian-filter\n  metrics: { fid: new.pt }");

        Assert.Contains("is TorchScript that our libtorch cannot run: Unknown builtin op: aten::newer_relu",
            lab.Run("run", "e.yaml").Expect(2).Error);
    }
}
