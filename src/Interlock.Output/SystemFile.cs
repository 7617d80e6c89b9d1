using System.Buffers.Text;
using System.Text;
using Interlock.Core.Actions;

namespace Interlock.Output;

/// <summary>Writes a transition system in the Aldebaran format, or for Graphviz.</summary>
internal static class SystemFile
{
    public static readonly string[] Extensions = [".aut", ".dot"];

    public static void Write(string path, TransitionSystem system) => AtomicFile.Write(path, stream =>
        {
            var lts = system.Lts;
            if (path.EndsWith(".aut", StringComparison.OrdinalIgnoreCase))
            {
                // "i" would be read back as the internal action.
                stream.Write(Encoding.UTF8.GetBytes($"des ({lts.Initial},{lts.Transitions},{lts.States})\n"));
                WriteEdges(stream, lts, "(", label => $",\"{(label == "i" ? "i()" : label)}\",", _ => ")\n");
                return;
            }

            stream.Write(
                Encoding.UTF8.GetBytes($"digraph model {{\n  node [shape=circle];\n  {lts.Initial} [style=bold];\n")
            );
            WriteEdges(
                stream,
                lts,
                "  ",
                _ => " -> ",
                label =>
                    $" [label=\"{label.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"];\n"
            );
            stream.Write("}\n"u8);
        });

    private static void WriteEdges(
        Stream stream,
        Lts lts,
        string before,
        Func<string, string> between,
        Func<string, string> after
    )
    {
        byte[] start = Encoding.UTF8.GetBytes(before);
        byte[][] middles = [.. lts.Labels.Select(label => Encoding.UTF8.GetBytes(between(label)))],
            ends = [.. lts.Labels.Select(label => Encoding.UTF8.GetBytes(after(label)))];
        byte[] buffer = new byte[(1 << 16) + middles.Max(text => text.Length) + ends.Max(text => text.Length) + 64];
        int used = 0;
        void Put(byte[] text, int? number)
        {
            text.CopyTo(buffer, used);
            used += text.Length;
            used +=
                number is int digits && Utf8Formatter.TryFormat(digits, buffer.AsSpan(used), out int length)
                    ? length
                    : 0;
        }

        for (int state = 0; state < lts.States; state++)
        {
            foreach (var (target, label) in lts[state])
            {
                Put(start, state);
                Put(middles[label], target);
                Put(ends[label], null);
                if (used >= 1 << 16)
                {
                    stream.Write(buffer, 0, used);
                    used = 0;
                }
            }
        }

        stream.Write(buffer, 0, used);
    }
}
