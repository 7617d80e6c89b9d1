using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Languages;

namespace Interlock;

/// <summary>A language that Interlock reads: an entry in the table of <see cref="FrontEnds"/>.</summary>
/// <param name="Name">Its name, as <c>--language</c> takes it.</param>
/// <param name="Extensions">The extensions of its files, the usual one first.</param>
/// <param name="FirstEngine">The engine that a check of its models starts with.</param>
/// <param name="Read">Its front end. That gives null only after it has reported an error.</param>
internal sealed record Language(
    string Name,
    string[] Extensions,
    EngineKind FirstEngine,
    Func<ReadRequest, DiagnosticBag, Budget, Design?> Read
)
{
    public bool HasFile(string path) =>
        Extensions.Any(extension => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase));
}
