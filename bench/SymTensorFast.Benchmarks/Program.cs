using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using SymTensorFast.Benchmarks;
using SymTensorFast.LinearAlgebra;

// OpenBLAS has read its settings by the time that a process could change them for itself.
if (!Child.IsFair)
{
    return Child.Restart(args);
}

LinearAlgebraBackend.PreferSingleThreadedLoad();
if (args is ["compare", .. string[] rest])
{
    return Comparison.Run(rest);
}

IConfig config = DefaultConfig.Instance
    .AddJob(Job.Default.WithMaxIterationCount(20).AsDefault())
    .WithBuildTimeout(TimeSpan.FromMinutes(10))
    .AddDiagnoser(MemoryDiagnoser.Default);
BenchmarkSwitcher.FromAssembly(typeof(PassBenchmarks).Assembly).Run(args, config);
return 0;
