// Lighting is baked into the colours: shading here would halve the frame rate in software.
uniform mat4 matrix;
attribute vec3 position;
attribute vec4 colour;
varying vec4 tint;

void main() {
    tint = colour;
    gl_Position = matrix * vec4(position, 1.0);
}
