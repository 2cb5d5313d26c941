% A positioning stage that switches between a soft and a stiff controller.
% Each loop is stable alone. How fast may the supervisor switch between them?
clear; clc; close all

%% Plant: a mass on a light damper, driven by a force
m = 2;      % kg
c = 0.4;    % N s/m
A = [0 1; 0 -c/m];
B = [0; 1/m];
C = [1 0];

%% Gains on position and speed
K = {[1 0.6], [18 1.2]};

%% Closed loops, sampled by the supervisor
Ts = 0.1;
Ad = cell(1, numel(K));
for i = 1:numel(K)
    loop = c2d(ss(A - B*K{i}, B, C, 0), Ts);
    Ad{i} = loop.a;
    fprintf('controller %d: spectral radius %.4f\n', i, max(abs(eig(Ad{i}))));
end

%% One run, with a switch at random every 20 samples
steps = 400;
x = zeros(2, steps + 1);
x(:, 1) = [1; 0];
for k = 1:steps
    if mod(k, 20) == 1
        active = randi(2);
    end
    x(:, k + 1) = Ad{active} * x(:, k);
end

figure
stairs((0:steps) * Ts, x', 'LineWidth', 1.5)
grid on
xlabel('time (s)')
legend('position', 'speed')
