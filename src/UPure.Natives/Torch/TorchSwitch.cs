namespace UPure.Natives;

/// <summary>A setting of libtorch's <c>at::Context</c> that TorchSharp does not offer, reached by its C++ name.</summary>
internal sealed unsafe class TorchSwitch(string setter)
{
    public static TorchSwitch OneDnn { get; } = new("setUserEnabledMkldnn");

    public static TorchSwitch NnPack { get; } = new("setUserEnabledNNPACK");

    public static TorchSwitch CudnnBenchmark { get; } = new("setBenchmarkCuDNN");

    /// <summary>False if this libtorch does not have the switch.</summary>
    public bool Set(bool value)
    {
        var (contextName, setterName) = Symbols(OperatingSystem.IsWindows());
        var context = (delegate* unmanaged<nint>)LibTorch.Export(contextName);
        var set = (delegate* unmanaged<nint, byte, void>)LibTorch.Export(setterName);
        if (context is null || set is null)
        {
            return false;
        }

        set(context(), value ? (byte)1 : (byte)0);
        return true;
    }

    /// <summary><c>at::globalContext</c> and the setter, as Microsoft's compiler or the others spell them.</summary>
    public (string Context, string Setter) Symbols(bool windows) => windows
        ? ("?globalContext@at@@YAAEAVContext@1@XZ", $"?{setter}@Context@at@@QEAAX_N@Z")
        : ("_ZN2at13globalContextEv", $"_ZN2at7Context{setter.Length}{setter}Eb");
}
