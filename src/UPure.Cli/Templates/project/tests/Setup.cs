using Xunit;

// Torch's random generator belongs to the whole process.
[assembly: CollectionBehavior(DisableTestParallelization = true)]
