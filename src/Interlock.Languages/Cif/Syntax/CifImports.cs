using Interlock.Core.Text;

namespace Interlock.Languages.Cif.Syntax;

/// <summary>
/// Joins some files, and all that they import, into one specification. Each file counts once, however often it is
/// imported. A namespace is a group round its file, and the groups that several files give one name are merged.
/// </summary>
internal sealed class CifImports(SourceFiles files, DiagnosticBag diagnostics)
{
    private readonly HashSet<string> _seen = [];
    private readonly List<CifDeclaration> _declarations = [];

    public List<CifDeclaration> Join(IReadOnlyList<SourceText> roots)
    {
        var distinct = roots.Where(root => _seen.Add(IdentityOf(root.Path))).ToList();
        foreach (var root in distinct)
        {
            diagnostics.Attempt(() => Add(root));
        }

        return Merge(_declarations);
    }

    private static string IdentityOf(string path) => path.Length == 0 ? path : Path.GetFullPath(path);

    private static List<CifDeclaration> Merge(List<CifDeclaration> body)
    {
        List<CifDeclaration> merged = [];
        Dictionary<string, ComponentDeclaration> groups = [];
        foreach (var declaration in body)
        {
            if (declaration is ImportDeclaration or NamespaceDeclaration)
            {
                const string Message = "an import or a namespace belongs at the top level of its file";
                throw new InputException(DiagnosticCode.Misplaced, declaration.Statement, Message);
            }

            if (declaration is not ComponentDeclaration { IsPlainGroup: true } group)
            {
                merged.Add(declaration);
            }
            else if (
                groups.TryGetValue(group.Name.Text, out var earlier)
                && earlier.Name.Place.Source != group.Name.Place.Source
            )
            {
                earlier.Body.AddRange(group.Body);
            }
            else
            {
                groups[group.Name.Text] = group;
                merged.Add(group);
            }
        }

        return merged.ConvertAll(part =>
            part is ComponentDeclaration { Locations: null } group ? group with { Body = Merge(group.Body) } : part
        );
    }

    private static List<CifDeclaration> InNamespace(List<CifDeclaration> body, List<NamespaceDeclaration> namespaces)
    {
        if (namespaces is [_, var second, ..])
        {
            throw new InputException(
                DiagnosticCode.DuplicateName,
                second.Name.Place,
                "a file has one namespace at most"
            );
        }

        foreach (var declared in namespaces)
        {
            foreach (string part in Enumerable.Reverse(declared.Name.Text.Split('.')))
            {
                body = [new ComponentDeclaration(declared.Name with { Text = part }, body)];
            }
        }

        return body;
    }

    private void Add(SourceText file)
    {
        var body = new CifParser(new CifLexer(file).Scan(), diagnostics).File();
        foreach (var import in body.OfType<ImportDeclaration>())
        {
            string path = Path.Combine(Path.GetDirectoryName(file.Path) ?? "", import.Path);
            if (_seen.Add(IdentityOf(path)))
            {
                diagnostics.Attempt(() => Add(files.Read(path, import.Place)));
            }
        }

        var contents = body.FindAll(declaration => declaration is not (ImportDeclaration or NamespaceDeclaration));
        _declarations.AddRange(InNamespace(contents, [.. body.OfType<NamespaceDeclaration>()]));
    }
}
