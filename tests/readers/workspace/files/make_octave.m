% Writes the octave_*.mat files of this folder: octave --no-gui make_octave.m
1;
function r = captured()
  A1 = [9 9; 9 9];
  r = @(x) A1 * x;
end
function r = inner(x)
  r = x;
end

save_header_format_string('# Created by Octave');

% Each special type is saved with its full form, which Octave itself works out.
special.diagonal = diag([0.5 0.25 0.1]);
special.oblong = eye(2, 3);
special.by_columns = eye(3)(:, [2 3 1]);
special.by_rows = eye(3)([2 3 1], :);
special.transposed = special.by_columns';
special.sparse = sparse([0 0.1 0; 0 0 2; -3 0 0]);
special.sparse_zero = sparse(2, 2);
special.sparse_flags = sparse([0 1; 0 0] > 0);
special.sparse_complex = sparse([0 1+2i; 0 0]);
special.single = single([0.1 2; 0 0.3]);
special.single_diagonal = diag(single([0.1 0.3]));
special.complex_diagonal = diag([1i 2]);
special.integers = int8([1 -2; 3 4]);
special.flags = [true true; false true];
special.flag = true;
special.whole = 1:3;
special.tenths = 0:0.1:0.3;
special.falling = 1:-0.3:0;
special.found = find([0 1 1]);
special.sparse_full = sparse(true(2));
special.stack = cat(3, [1 2; 3 4], [5 6; 7 8], [9 10; 11 12]);
for [value, name] = special
  written_out.(name) = full(value)(:, :, :) + zeros(size(value));
end
save -text octave_special_text.mat special written_out
save -v7 octave_special_v7.mat special written_out

% A session's clutter, in which much is named like the modes and the settings.
clear
A1 = [0.5 2; 0 0.5];
A2 = [0.5 0; 2 0.4];
names = ['on '; 'off'];
edges = 1:2;
time = "discrete";
old = struct('A1', {1, 2; 3, 4}, 'edges', []);
options = struct();
nothing = [];
blank = '';
words = {'Störung', char('zäh', 'ab')};
none = {};
nobody = struct('A2', {});
note = sprintf('first\n# name: A1\n# type: scalar\n7\n');
block = repmat('ab', [2 1 2]);
t = 0:0.01:10;
save -v7 octave_clutter_v7.mat
save -v6 octave_clutter_v6.mat
step = captured();
wave = @sin;
local = @inner;
warning off
formula = inline('x + 1');
save -text octave_clutter_text.mat
A2 = sparse(A2);
save -v4 octave_plain_v4.mat A1 A2 names edges time
save -hdf5 octave_own_hdf5.mat A1
save -binary octave_own_binary.mat A1
