using System.Globalization;

namespace Interlock.Benchmarks;

/// <summary>
/// Measures a solution in the format of the synthesis competition. That is the game in ASCII AIGER, with gates in place
/// of its controllable inputs. An AIGER literal is twice its variable, plus 1 if negated; 0 and 1 are the constants.
/// </summary>
internal static class ControllerSize
{
    private const int TrueLiteral = 1;

    /// <summary>
    /// Counts the gates that the controllable inputs depend on, back to the other inputs and the latches. A gate that
    /// only passes a value or a constant on is a wire, and is not counted.
    /// </summary>
    public static int CountGates(string solutionFile, string gameFile)
    {
        var solution = Read(solutionFile);
        var controllableInputs = Read(gameFile).Inputs.Except(solution.Inputs);
        Stack<int> pendingLiterals = new(controllableInputs);
        HashSet<int> seenVariables = [];
        int count = 0;
        while (pendingLiterals.TryPop(out int literal))
        {
            int variable = literal / 2;
            if (!seenVariables.Add(variable) || !solution.GateByVariable.TryGetValue(variable, out var gate))
            {
                continue;
            }

            bool isWire = Math.Min(gate.Left, gate.Right) <= TrueLiteral || gate.Left == gate.Right;
            if (!isWire)
            {
                count++;
            }

            pendingLiterals.Push(gate.Left);
            pendingLiterals.Push(gate.Right);
        }

        return count;
    }

    private static Circuit Read(string path)
    {
        string[] lines = File.ReadAllLines(path);
        if (ParseNumbers(lines[0]) is not [_, int inputs, int latches, int outputs, int gates])
        {
            throw new InvalidDataException($"{path} is not in the competition's format");
        }

        int[] inputLiterals = [.. lines.Skip(1).Take(inputs).Select(line => ParseNumbers(line)[0])];
        var gateLines = lines.Skip(1 + inputs + latches + outputs).Take(gates).Select(ParseNumbers);
        return new Circuit(
            inputLiterals,
            gateLines.ToDictionary(line => line[0] / 2, line => new Gate(line[1], line[2]))
        );
    }

    private static int[] ParseNumbers(string line)
    {
        var numerals = line.Split(' ').Where(word => word != "aag");
        return [.. numerals.Select(numeral => int.Parse(numeral, CultureInfo.InvariantCulture))];
    }

    private readonly record struct Gate(int Left, int Right);

    private sealed record Circuit(int[] Inputs, Dictionary<int, Gate> GateByVariable);
}
