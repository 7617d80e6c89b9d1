using System.Globalization;

namespace Interlock.Benchmarks;

/// <summary>Measures a solution of the synthesis competition, which is its game with gates for the controllable inputs.</summary>
internal static class ControllerSize
{
    /// <summary>
    /// The gates that the controllable inputs depend on, back to the other inputs and the latches. A gate that only
    /// passes a value or a constant on is a wire, and is not counted.
    /// </summary>
    public static int Of(string solutionFile, string gameFile)
    {
        var solution = Read(solutionFile);
        Stack<int> pending = new(Read(gameFile).Inputs.Except(solution.Inputs));
        HashSet<int> seen = [];
        int count = 0;
        while (pending.TryPop(out int literal))
        {
            if (seen.Add(literal / 2) && solution.Gates.TryGetValue(literal / 2, out int[]? operands))
            {
                bool isWire = operands.Min() < 2 || operands[0] == operands[1];
                count += isWire ? 0 : 1;
                Array.ForEach(operands, pending.Push);
            }
        }

        return count;
    }

    private static (int[] Inputs, Dictionary<int, int[]> Gates) Read(string path)
    {
        static int[] Numbers(string line) =>
            [
                .. line.Split(' ')
                    .Where(word => word != "aag")
                    .Select(word => int.Parse(word, CultureInfo.InvariantCulture)),
            ];

        string[] lines = File.ReadAllLines(path);
        if (Numbers(lines[0]) is not [_, int inputs, int latches, int outputs, int gates])
        {
            throw new InvalidDataException($"{path} is not in the competition's format");
        }

        var gateLines = lines.Skip(1 + inputs + latches + outputs).Take(gates).Select(Numbers);
        return (
            [.. lines.Skip(1).Take(inputs).Select(line => Numbers(line)[0])],
            gateLines.ToDictionary(gate => gate[0] / 2, gate => gate[1..])
        );
    }
}
