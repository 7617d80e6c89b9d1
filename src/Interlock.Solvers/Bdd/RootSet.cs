using System.Runtime.InteropServices;

namespace Interlock.Solvers.Bdds;

/// <summary>
/// The roots for the garbage collection of BDD nodes: the <see cref="Bdd"/> objects that a program can still reach.
/// They are held weakly, so the runtime's collector decides which those are, and no engine can free one too early or
/// forget to.
/// </summary>
internal sealed class RootSet : IDisposable
{
    private const int InitialCapacity = 1024;

    /// <summary>First the handles in use, then allocated ones that wait for reuse, then unallocated ones.</summary>
    private GCHandle[] _handles = new GCHandle[InitialCapacity];
    private int _usedCount;

    public void Add(Bdd root)
    {
        if (_usedCount == _handles.Length)
        {
            // Unless a sweep frees half of the handles, the next one would come too soon.
            Sweep();
            if (_usedCount > _handles.Length / 2)
            {
                Array.Resize(ref _handles, _handles.Length * 2);
            }
        }

        ref var handle = ref _handles[_usedCount++];
        if (handle.IsAllocated)
        {
            handle.Target = root;
        }
        else
        {
            handle = GCHandle.Alloc(root, GCHandleType.Weak);
        }
    }

    /// <summary>The diagrams that survive a full collection of the .NET heap.</summary>
    public List<Bdd> Reachable()
    {
        GC.Collect();
        return Sweep();
    }

    public void Dispose()
    {
        for (int i = 0; i < _handles.Length && _handles[i].IsAllocated; i++)
        {
            _handles[i].Free();
        }

        _usedCount = 0;
    }

    /// <summary>Moves the emptied handles behind the others, and gives the diagrams that are left.</summary>
    private List<Bdd> Sweep()
    {
        List<Bdd> roots = [];
        for (int i = 0; i < _usedCount; i++)
        {
            if (_handles[i].Target is Bdd root)
            {
                (_handles[roots.Count], _handles[i]) = (_handles[i], _handles[roots.Count]);
                roots.Add(root);
            }
        }

        _usedCount = roots.Count;
        return roots;
    }
}
