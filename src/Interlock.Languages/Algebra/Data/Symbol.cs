namespace Interlock.Languages.Algebra.Data;

/// <summary>
/// What stands at the head of a <see cref="DataTerm"/>: a function, a constructor, or an action's name.
/// </summary>
internal sealed class Symbol(string name, Sort sort, bool isConstructor = false)
{
    private static int s_count;

    /// <summary>Unique, and rising in the order of creation. That order is the order of constructors.</summary>
    public int Number { get; } = Interlocked.Increment(ref s_count);

    public string Name => name;

    public Sort Sort => sort;

    /// <summary>The sorts of its arguments. A constant of a function sort has those of the function.</summary>
    public Sort[] Domain { get; } = sort.Domain;

    public bool IsConstructor => isConstructor;

    public List<RewriteRule> Rules { get; } = [];

    /// <summary>The variables of all its rules.</summary>
    public VariableFrame Frame { get; } = new();

    /// <summary>Computes a built-in function; null if the arguments are not known well enough.</summary>
    public Func<DataTerm[], DataTerm?>? Compute { get; init; }

    /// <summary>Whether the language defines it. A user's function with the same name is another symbol.</summary>
    public bool IsBuiltIn { get; init; }

    /// <summary>For a lambda, whose name is its text: the variables whose values are its arguments.</summary>
    public string[]? Captured { get; init; }

    /// <summary>Its value without arguments, once that is known.</summary>
    public DataTerm? Constant { get; set; }
}
