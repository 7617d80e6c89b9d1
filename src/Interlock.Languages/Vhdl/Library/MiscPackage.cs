using Interlock.Languages.Vhdl.Evaluation;

namespace Interlock.Languages.Vhdl.Library;

/// <summary>Synopsys's <c>std_logic_misc</c>.</summary>
internal static class MiscPackage
{
    /// <summary>A strength's name spells what it makes of an unknown level, of 0 and of 1.</summary>
    public const string Source = """
        type strength is (
          strn_x01, strn_x0h, strn_xl1, strn_x0z, strn_xz1, strn_wlh, strn_wlz, strn_wzh, strn_w0h, strn_wl1);
        type minomax is array (1 to 3) of time;

        function strength_map (input : std_ulogic; strn : strength) return std_logic is
          constant unknown : std_logic_vector(0 to 9) := "XXXXXWWWWW";
          constant low : std_logic_vector(0 to 9) := "00L0ZLLZ0L";
          constant high : std_logic_vector(0 to 9) := "1H1Z1HZHH1";
        begin
          if input = 'U' then return 'U';
          elsif is_x(input) then return unknown(strength'pos(strn));
          elsif to_x01(input) = '1' then return high(strength'pos(strn));
          else return low(strength'pos(strn));
          end if;
        end;

        function strength_map_z (input : std_ulogic; strn : strength) return std_logic is
        begin
          if input = 'Z' then return 'Z'; else return strength_map(input, strn); end if;
        end;

        function drive (v : std_logic_vector) return std_logic_vector is
        begin
          return to_slv(v);
        end;

        function sense (v : std_ulogic; vz, vu, vdc : std_ulogic) return std_logic is
        begin
          case v is
            when 'Z' => return vz;
            when 'U' => return vu;
            when '-' => return vdc;
            when others => return v;
          end case;
        end;

        function sense (v : std_logic_vector; vz, vu, vdc : std_ulogic) return std_logic_vector is
          variable sensed : std_logic_vector(v'length - 1 downto 0) := v;
        begin
          for i in sensed'range loop sensed(i) := sense(sensed(i), vz, vu, vdc); end loop;
          return sensed;
        end;

        function std_ulogictobit (
          v : std_ulogic; vx, vz, vu, vdc : bit := '0'; xflag, zflag, uflag, dcflag : boolean := false) return bit is
        begin
          if xflag and (v = 'X' or v = 'W') then return vx;
          elsif zflag and v = 'Z' then return vz;
          elsif uflag and v = 'U' then return vu;
          elsif dcflag and v = '-' then return vdc;
          else return to_bit(v);
          end if;
        end;

        function std_logic_vectortobit_vector (
          v : std_logic_vector; vx, vz, vu, vdc : bit := '0'; xflag, zflag, uflag, dcflag : boolean := false)
          return bit_vector is
          constant levels : std_logic_vector(v'length - 1 downto 0) := v;
          variable bits : bit_vector(levels'range);
        begin
          for i in bits'range loop
            bits(i) := std_ulogictobit(levels(i), vx, vz, vu, vdc, xflag, zflag, uflag, dcflag);
          end loop;
          return bits;
        end;

        alias std_ulogic_vectortobit_vector is std_logic_vectortobit_vector;

        function fun_buf3s (input, enable : ux01; strn : strength) return std_logic is
        begin
          if enable = '1' then return strength_map(input, strn);
          elsif enable = '0' then return 'Z';
          elsif enable = 'U' then return 'U';
          else return strength_map('X', strn);
          end if;
        end;

        function fun_buf3sl (input, enable : ux01; strn : strength) return std_logic is
        begin
          return fun_buf3s(input, not enable, strn);
        end;

        function fun_mux2x1 (input0, input1, sel : ux01) return ux01 is
        begin
          if sel = '0' or input0 = input1 then return input0;
          elsif sel = '1' then return input1;
          else return 'X';
          end if;
        end;

        function fun_maj23 (input0, input1, input2 : ux01) return ux01 is
        begin
          return (input0 and input1) or (input0 and input2) or (input1 and input2);
        end;

        function fun_wiredx (input0, input1 : std_ulogic) return std_logic is
        begin
          return resolved(std_logic_vector'(input0, input1));
        end;
        """;

    public static Region AddReductions(Region scope)
    {
        foreach (string op in (string[])["and", "or", "xor", "nand", "nor", "xnor"])
        {
            // An operator that the design overloads has no say in these.
            Packages.Add(scope, $"{op}_reduce", "arg", call =>
                call.Design.Operators.Apply(op, [call.Vector(0)], scope, call.Place)
            );
        }

        return scope;
    }
}
