uniform mat4 matrix;
uniform float radius;
attribute vec3 position;
attribute vec4 colour;
varying vec4 tint;

void main() {
    tint = colour;
    gl_PointSize = 2.0 * radius + 1.0;
    gl_Position = matrix * vec4(position, 1.0);
}
