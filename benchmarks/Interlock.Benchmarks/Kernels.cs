using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Interlock.Core;
using Interlock.Solvers.Bdds;

namespace Interlock.Benchmarks;

/// <summary>The inner loops alone, for judging a change to one of them.</summary>
public class Kernels
{
    private readonly int _boardSize = 9;

    /// <summary>Builds the BDD of the queens puzzle: the node store and the operation cache, and little else.</summary>
    [Benchmark]
    public int Queens()
    {
        List<(int Row, int Column)> squares =
        [
            .. Enumerable.Range(0, _boardSize * _boardSize).Select(square => Math.DivRem(square, _boardSize)),
        ];
        using var manager = new BddManager([.. squares.Select((_, square) => (int[])[square])], new Budget());
        var board = manager.True;
        foreach (var row in squares.Index().GroupBy(square => square.Item.Row))
        {
            var placed = manager.False;
            foreach (var (queen, at) in row)
            {
                List<int> inLine =
                [
                    .. squares
                        .Index()
                        .Where(other =>
                            other.Item.Row == at.Row
                            || other.Item.Column == at.Column
                            || Math.Abs(other.Item.Row - at.Row) == Math.Abs(other.Item.Column - at.Column)
                        )
                        .Select(other => other.Index),
                ];
                placed |= manager.Cube(inLine, inLine.ConvertAll(square => square == queen));
            }

            board &= placed;
        }

        return board.Size;
    }

    internal static void Run() =>
        BenchmarkRunner.Run<Kernels>(
            DefaultConfig
                .Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
                .WithArtifactsPath("artifacts/benchmarks")
        );
}
