using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Interlock.Core;
using Interlock.Solvers.Bdds;

namespace Interlock.Benchmarks;

/// <summary>Microbenchmarks of the inner loops, to measure a change to one of them.</summary>
public class Kernels
{
    private readonly int _boardSize = 9;

    /// <summary>
    /// Builds the BDD of all solutions to the n-queens puzzle, with a variable for each square. That exercises the node
    /// store and the operation cache, and little else.
    /// </summary>
    [Benchmark]
    public int Queens()
    {
        int[] squares = [.. Enumerable.Range(0, _boardSize * _boardSize)];
        using var manager = new BddManager([.. squares.Select(square => (int[])[square])], new Budget());
        var solutions = manager.True;
        foreach (int[] row in squares.Chunk(_boardSize))
        {
            var rowHasQueen = manager.False;
            foreach (int queen in row)
            {
                List<int> inLine = [.. squares.Where(square => AreInLine(queen, square))];
                rowHasQueen |= manager.Cube(inLine, inLine.ConvertAll(square => square == queen));
            }

            solutions &= rowHasQueen;
        }

        return solutions.Size;
    }

    internal static void Run()
    {
        var job = Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance);
        BenchmarkRunner.Run<Kernels>(DefaultConfig.Instance.AddJob(job).WithArtifactsPath("artifacts/benchmarks"));
    }

    /// <summary>Whether two squares share a row, a column or a diagonal.</summary>
    private bool AreInLine(int first, int second)
    {
        int rowsApart = Math.Abs((first / _boardSize) - (second / _boardSize));
        int columnsApart = Math.Abs((first % _boardSize) - (second % _boardSize));
        return rowsApart == 0 || columnsApart == 0 || rowsApart == columnsApart;
    }
}
