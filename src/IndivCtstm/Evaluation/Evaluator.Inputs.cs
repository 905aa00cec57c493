using System.Runtime.CompilerServices;
using IndivCtstm.Expressions;
using IndivCtstm.Faults;
using IndivCtstm.Vectors;

namespace IndivCtstm.Evaluation;

// Inputs that change while the lanes stay: the present time, and what each patient carries.
internal sealed unsafe partial class Evaluator
{
    private int[]?[]? readers;
    private int[]? timeReaders;

    /// <summary>The most rows, and the most lanes, at one time.</summary>
    public int Capacity => capacity;

    public double Horizon => model.Horizon;

    /// <summary>The present time in each lane, as it was last set.</summary>
    public Operand Time => SlotOf(model.Graph.Time)->Value;

    /// <summary>If not null, a value that reads the time may be bad in any lane for which this is 0.</summary>
    public double* Counted { get; set; }

    /// <summary>Says which simulated patient a lane is, for messages; null where the lanes are no patients.</summary>
    public Func<int, string>? DescribeLane { get; set; }

    /// <summary>Has an input read from an array with an element for each patient, and only when something asks for it.</summary>
    public void Keep(Node input, double* ofPatients) => slots[input.Id].Kept = ofPatients;

    /// <summary>Says which element of the kept arrays each lane reads, padded.</summary>
    [MethodImpl(Simd.Inline)]
    public void SetPatients(long* patients) => present.Patients = patients;

    /// <summary>Gives the lanes their present time. It is not copied, and must be given again if its values change.</summary>
    [MethodImpl(Simd.Hot)]
    public void SetTime(Operand time)
    {
        Supply(model.Graph.Time, time);
        Forget(timeReaders ??= model.Graph.Readers(model.Graph.Time), present.Slots);
    }

    /// <summary>Forgets whatever was computed from an input that was supplied anew, or whose kept array has changed.</summary>
    [MethodImpl(Simd.Hot)]
    public void Changed(Node input)
    {
        readers ??= new int[model.Graph.Count][];
        int[] stale = readers[input.Id] ??= [.. model.Graph.Readers(input), .. slots[input.Id].Kept is null ? [] : new[] { input.Id }];
        Forget(stale, present.Slots);
        if (aside.Slots is not null)
        {
            Forget(stale, aside.Slots);
        }
    }

    /// <summary>Gives the lanes' patients new values of a kept input.</summary>
    [MethodImpl(Simd.Hot)]
    public void Assign(Node input, Operand values)
    {
        Slot* slot = SlotOf(input);
        Arrays.Scatter(values, present.Patients, slots[input.Id].Kept, LaneCount);
        Changed(input);
        slot->Value = values.IsScalar ? Operand.Scalar(slot->Cell, values[0]) : Merged(Arrays.Copy(values, ArrayOf(slot), LaneCount), slot);
        slot->ComputedAt = now;
    }

    [MethodImpl(Simd.Inline)]
    private static void Forget(int[] nodes, Slot* of)
    {
        foreach (int node in nodes)
        {
            of[node].ComputedAt = 0;
        }
    }

    // Patients often all carry the same value, such as the year or a count of 0. Whatever reads it is then worked out once.
    [MethodImpl(Simd.Inline)]
    private Operand Merged(double* values, Slot* slot) =>
        Simd.FirstOutside(values, LaneCount, *values, *values) < 0 ? Operand.Scalar(slot->Cell, *values) : values;

    private int FirstCountedOutside(Operand values, Rule rule)
    {
        for (int lane = 0; lane < LaneCount; lane++)
        {
            if (Counted[lane] != 0 && !rule.Allows(values[lane]))
            {
                return lane;
            }
        }

        return -1;
    }
}
