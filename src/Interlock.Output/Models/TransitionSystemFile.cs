using System.Buffers.Text;
using System.Text;
using Interlock.Core.Actions;
using Interlock.Output.Files;

namespace Interlock.Output.Models;

/// <summary>
/// Writes a labelled transition system in the Aldebaran format, or for Graphviz. There may be millions of transitions,
/// so each label is encoded once, and the lines are put together as bytes.
/// </summary>
internal static class TransitionSystemFile
{
    public static readonly string[] Extensions = [".aut", ".dot"];

    /// <summary>The buffer is written out once it holds this much.</summary>
    private const int ChunkBytes = 1 << 16;

    /// <summary>Room for a line's prefix and its two state numbers.</summary>
    private const int FixedLineBytes = 64;

    public static void Write(string path, TransitionSystem system)
    {
        if (path.EndsWith(".aut", StringComparison.OrdinalIgnoreCase))
        {
            AtomicFile.Write(path, stream => WriteAldebaran(stream, system.Lts));
        }
        else
        {
            AtomicFile.Write(path, stream => WriteGraphviz(stream, system.Lts));
        }
    }

    private static void WriteAldebaran(Stream stream, Lts lts)
    {
        // A visible action "i" would be read back as the internal action.
        static string Escape(string label) => label == "i" ? "i()" : label;

        stream.Write(Encoding.UTF8.GetBytes($"des ({lts.Initial},{lts.Transitions},{lts.States})\n"));
        WriteTransitions(stream, lts, prefix: "(", infix: label => $",\"{Escape(label)}\",", suffix: _ => ")\n");
    }

    private static void WriteGraphviz(Stream stream, Lts lts)
    {
        static string Escape(string label) =>
            label.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal);

        string header = $"digraph model {{\n  node [shape=circle];\n  {lts.Initial} [style=bold];\n";
        stream.Write(Encoding.UTF8.GetBytes(header));
        WriteTransitions(
            stream,
            lts,
            prefix: "  ",
            infix: _ => " -> ",
            suffix: label => $" [label=\"{Escape(label)}\"];\n"
        );
        stream.Write("}\n"u8);
    }

    /// <summary>A line is the prefix, the source, the label's infix, the target and the label's suffix.</summary>
    private static void WriteTransitions(
        Stream stream,
        Lts lts,
        string prefix,
        Func<string, string> infix,
        Func<string, string> suffix
    )
    {
        byte[] prefixBytes = Encoding.UTF8.GetBytes(prefix);
        byte[][] infixes = [.. lts.Labels.Select(label => Encoding.UTF8.GetBytes(infix(label)))];
        byte[][] suffixes = [.. lts.Labels.Select(label => Encoding.UTF8.GetBytes(suffix(label)))];
        int maxLineBytes = FixedLineBytes + infixes.Max(text => text.Length) + suffixes.Max(text => text.Length);

        // Less than a chunk is used before each line, so the line always fits.
        byte[] buffer = new byte[ChunkBytes + maxLineBytes];
        int used = 0;
        void AppendText(byte[] text)
        {
            text.CopyTo(buffer, used);
            used += text.Length;
        }

        void AppendNumber(int number)
        {
            Utf8Formatter.TryFormat(number, buffer.AsSpan(used), out int length);
            used += length;
        }

        for (int state = 0; state < lts.States; state++)
        {
            foreach (var (target, label) in lts[state])
            {
                AppendText(prefixBytes);
                AppendNumber(state);
                AppendText(infixes[label]);
                AppendNumber(target);
                AppendText(suffixes[label]);
                if (used >= ChunkBytes)
                {
                    stream.Write(buffer, 0, used);
                    used = 0;
                }
            }
        }

        stream.Write(buffer, 0, used);
    }
}
