using System.Reflection;
using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;
using UPure.Imaging.Gpu;

namespace UPure.Imaging.Tests;

public sealed class KernelCompilationTests
{
    private static readonly MethodInfo[] Kernels =
    [
        .. new[] { typeof(EditKernels), typeof(FidelityKernels) }.SelectMany(
            type => type.GetMethods(BindingFlags.Public | BindingFlags.Static)),
    ];

    [Fact]
    public void Every_kernel_compiles_to_PTX()
    {
        using var context = Context.Create(builder => builder.EnableAlgorithms());
        using var backend = new PTXBackend(context, CudaArchitecture.SM_70, CudaInstructionSet.ISA_70, nvvmAPI: null!);
        Assert.NotEmpty(Kernels);
        Assert.All(Kernels, kernel =>
        {
            var compiled = backend.Compile(EntryPointDescription.FromImplicitlyGroupedKernel(kernel), KernelSpecialization.Empty);
            string assembly = ((PTXCompiledKernel)compiled).PTXAssembly;
            Assert.Contains($".entry Kernel_{kernel.Name}(", assembly, StringComparison.Ordinal);

            // The emulator would show neither fault: a cast from float to byte clips where it should wrap, and doubles are slow.
            Assert.DoesNotMatch(@"cvt\.\w+\.[us]8\.f32|\.f64", assembly);
        });
    }

    [Fact]
    public void Every_kernel_compiles_to_OpenCL_C()
    {
        using var context = Context.Create(builder => builder.EnableAlgorithms());
        var leastCapable = new CLCapabilityContext(float16: false, float64: false, genericAddressSpace: true, false, false);
        using var backend = new CLBackend(context, leastCapable, CLDeviceVendor.AMD, CLCVersion.CL20);
        Assert.All(Kernels, kernel =>
        {
            var compiled = backend.Compile(EntryPointDescription.FromImplicitlyGroupedKernel(kernel), KernelSpecialization.Empty);
            Assert.Contains($"kernel void Kernel_{kernel.Name}(", ((CLCompiledKernel)compiled).Source, StringComparison.Ordinal);
        });
    }
}
